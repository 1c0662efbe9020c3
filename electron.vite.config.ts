import path from 'node:path';
import react from '@vitejs/plugin-react';
import { defineConfig } from 'electron-vite';
import {
  BUNDLE,
  LEAVE_OUT_UNUSED,
  NODE_RESOLVE,
  NODE_TARGET,
} from './scripts/build/bundle-options.ts';

const commonJs = {
  format: 'cjs',
  entryFileNames: '[name].cjs',
  chunkFileNames: '[name]-[hash].cjs',
} as const;

export default defineConfig({
  main: {
    resolve: NODE_RESOLVE,
    plugins: [LEAVE_OUT_UNUSED],
    build: {
      ...BUNDLE,
      target: NODE_TARGET,
      rolldownOptions: { input: { index: 'main/index.ts' }, output: commonJs },
    },
  },
  preload: {
    // A sandboxed preload must be one CommonJS file.
    build: {
      target: NODE_TARGET,
      rolldownOptions: { input: { index: 'preload/index.ts' }, output: commonJs },
    },
  },
  renderer: {
    root: 'renderer',
    plugins: [react()],
    build: {
      ...BUNDLE,
      target: 'chrome130',
      modulePreload: false,
      rolldownOptions: { input: path.resolve('renderer/index.html') },
    },
  },
});
