import { fileURLToPath } from 'node:url';
import type { BuildEnvironmentOptions, Plugin, UserConfig } from 'vite';

/** The Node inside Electron 33, the oldest that the code runs on. */
export const NODE_TARGET = 'node20.18';

/** Dependencies are bundled, so their licences are gathered beside them. */
export const BUNDLE: BuildEnvironmentOptions = {
  minify: true,
  license: { fileName: 'THIRD-PARTY-LICENSES.md' },
  reportCompressedSize: false,
};

export const NODE_RESOLVE: UserConfig['resolve'] = {
  // Its default entry hides its imports from bundlers.
  alias: [{ find: /^jsonc-parser$/, replacement: 'jsonc-parser/lib/esm/main.js' }],
};

export const LEAVE_OUT_UNUSED: Plugin = {
  name: 'leave-out-unused',
  enforce: 'pre',
  resolveId(source, importer = '') {
    const isUnused = /^(ajv\/dist\/2020\.js|ajv-formats|semver|when-exit)$/.test(source);
    // electron-updater compares versions with the real semver.
    if (!isUnused || importer.includes('electron-updater')) return undefined;
    return fileURLToPath(new URL('unbundled.ts', import.meta.url));
  },
};
