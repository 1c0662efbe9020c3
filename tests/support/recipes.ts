import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import vue from '@vitejs/plugin-vue';
import { buildSync } from 'esbuild';
import { build } from 'vite';

const OPEN_WINDOW = `import { app, BrowserWindow } from 'electron';
import { pageUrl, preload } from './config';
app.whenReady().then(() => new BrowserWindow({ webPreferences: { preload } }).loadURL(pageUrl));`;

export const withWindow = (main: string) => `${main}\n${OPEN_WINDOW}`;

export const mount = (file: string) =>
  `import { createApp } from 'vue'; import App from './${file}'; createApp(App).mount('main');`;

interface Recipe {
  /** Source code that imports from examples/recipes, as `./NAME`. */
  main: string;
  page?: string;
  settings: object;
  serverUrl?: string;
}

/** Builds an app against the built package, and returns its main file. */
export async function buildRecipe(folder: string, { main, page, ...config }: Recipe) {
  const recipes = path.resolve('examples/recipes');
  const built = (name: string) => path.join(folder, name);
  const paths = { pageUrl: pathToFileURL(built('page.html')), preload: built('preload.js') };
  const define = {
    'process.env.EXAMPLE_BACKEND': JSON.stringify(JSON.stringify({ ...config, ...paths })),
    'process.env.NODE_ENV': '"production"',
  };
  for (const [name, contents] of [
    ['main.cjs', main],
    ['preload.js', fs.readFileSync('examples/vue/src/preload/index.ts', 'utf8')],
  ]) {
    buildSync({
      stdin: { contents, resolveDir: recipes },
      tsconfigRaw: '{}', // Ours would lead to the package's source.
      bundle: true,
      platform: 'node',
      external: ['electron'],
      define,
      outfile: built(name),
    });
  }
  if (page) {
    fs.writeFileSync(
      built('page.html'),
      '<meta charset="utf-8"><main></main><script src="page.js"></script>',
    );
    fs.writeFileSync(built('entry.js'), page.replaceAll(`'./`, `'recipes/`));
    const alias = [
      { find: /^recipes/, replacement: recipes },
      { find: /^dingtalk-signin\/(.*)/, replacement: path.resolve('dist/$1.js') },
      { find: /^vue(-router)?$/, replacement: path.resolve('node_modules/vue$1') },
    ];
    const lib = {
      entry: built('entry.js'),
      formats: ['iife' as const],
      name: 'page',
      fileName: () => 'page.js',
    };
    await build({
      configFile: false,
      logLevel: 'error',
      plugins: [vue()],
      resolve: { alias },
      define,
      build: { lib, outDir: folder, emptyOutDir: false },
    });
  }
  return built('main.cjs');
}
