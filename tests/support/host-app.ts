import fs from 'node:fs';
import path from 'node:path';
import { buildSync } from 'esbuild';
import { test as base, type Running } from './desktop.ts';

const PAGE = `<!doctype html><body style="margin: 0"><div id="above"></div><main></main><script src="page.js"></script>`;

const PAGE_SCRIPT = `
  import { createElement as h, StrictMode, useState } from 'react';
  import { createRoot } from 'react-dom/client';
  import { DingTalkQrCode, useDingTalkSignIn } from './dist/react.js';
  function Host() {
    const [hasCode, setHasCode] = useState(false);
    window.hook = useDingTalkSignIn();
    return [h('button', { key: 0, onClick: () => setHasCode(!hasCode) }, 'Toggle'), hasCode && h(DingTalkQrCode, { key: 1 })];
  }
  createRoot(document.querySelector('main')).render(h(StrictMode, null, h(Host)));`;

/** Somebody else's app, with the built library as the global `library`, and a page that uses the hook. */
function writeHostApp(folder: string) {
  const write = (name: string, text: string) => fs.writeFileSync(path.join(folder, name), text);
  write('package.json', '{ "name": "青山DingTalk助手", "main": "main.cjs" }');
  write('page 一.html', PAGE);
  write(
    'main.cjs',
    `const { app, BrowserWindow } = require('electron');
    globalThis.library = require(${JSON.stringify(path.resolve('dist/library.cjs'))});
    app.on('window-all-closed', () => undefined);
    app.whenReady().then(() => {
      globalThis.main = new BrowserWindow({ webPreferences: { preload: __dirname + '/preload.js' } });
      main.loadURL('about:blank');
    });`,
  );
  for (const [name, contents] of [
    ['page.js', PAGE_SCRIPT],
    ['preload.js', `require('./dist/preload.cjs').exposeDingTalkSignIn()`],
  ]) {
    const stdin = { contents, resolveDir: process.cwd() };
    buildSync({ stdin, bundle: true, external: ['electron'], outfile: path.join(folder, name) });
  }
}

/** `run` evaluates the body of an async function in the main process, with `electron` and `settings`. */
type Host = Running & { run<Result = unknown>(body: string): Promise<Result> };

type LaunchHost = (environment?: Record<string, string>) => Promise<Host>;

export const test = base.extend<{ launchHost: LaunchHost; host: Host }>({
  launchHost: ({ folder, launch, simulator }, use) =>
    use(async (environment) => {
      writeHostApp(folder);
      const running = await launch(null, { appFolder: folder, environment });
      const run: Host['run'] = (body) =>
        running.app.evaluate(
          (electron, [source, settings]) =>
            new Function('electron', 'settings', source)(electron, settings),
          [`return (async () => { ${body} })()`, simulator.settings] as const,
        );
      return { ...running, run };
    }),
  host: async ({ launchHost }, use) => use(await launchHost()),
});
