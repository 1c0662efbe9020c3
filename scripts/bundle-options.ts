import { fileURLToPath } from 'node:url';
import type { BuildEnvironmentOptions, UserConfig } from 'vite';

/** The Node inside Electron 33, the oldest that the code runs on. */
export const NODE_TARGET = 'node20.18';

/** Dependencies are bundled, so their licences are gathered beside them. */
export const BUNDLE: BuildEnvironmentOptions = {
  minify: true,
  license: { fileName: 'THIRD-PARTY-LICENSES.md' },
  reportCompressedSize: false,
};

export const NODE_RESOLVE: UserConfig['resolve'] = {
  alias: [
    // Its default entry hides its imports from bundlers.
    { find: /^jsonc-parser$/, replacement: 'jsonc-parser/lib/esm/main.js' },
    {
      find: /^(ajv\/dist\/2020\.js|ajv-formats|semver|when-exit)$/,
      replacement: fileURLToPath(new URL('unbundled.ts', import.meta.url)),
    },
  ],
};
