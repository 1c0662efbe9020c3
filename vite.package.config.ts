import { defineConfig } from 'vite';
import { BUNDLE, NODE_RESOLVE, NODE_TARGET } from './scripts/bundle-options.ts';

/** What the npm package holds beside the app: the library, the simulator and the command. */
export default defineConfig({
  resolve: NODE_RESOLVE,
  ssr: { noExternal: true, external: ['electron'] },
  build: {
    ...BUNDLE,
    ssr: true,
    minify: false, // Other developers will meet this code in their stack traces.
    target: NODE_TARGET,
    rolldownOptions: {
      input: {
        library: 'library/index.ts',
        simulator: 'library/simulator.ts',
        cli: 'cli/index.ts',
      },
      output: { chunkFileNames: 'chunks/[name]-[hash].js' },
    },
  },
});
