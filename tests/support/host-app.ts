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
    return [h('button', { key: 0, onClick: () => setHasCode(!hasCode) }, 'Toggle'), hasCode && h(DingTalkQrCode, { key: 1, onSuccess: (account) => (window.scanned = account) })];
  }
  createRoot(document.querySelector('main')).render(h(StrictMode, null, h(Host)));`;

const PLAIN_PAGE = `<!doctype html><html lang="zh-CN">
<meta http-equiv="content-security-policy" content="default-src 'self'; img-src 'self' data:">
<script src="plain.js"></script><body><main></main>`;

const PLAIN_SCRIPT = `
  import { defineDingTalkQrCode, signInStore } from './dist/renderer.js';
  defineDingTalkQrCode();
  window.store = signInStore;
  window.showCode = () => document.querySelector('main').append(window.code = document.createElement('dingtalk-qr-code'));
  signInStore.subscribe((value) => (window.value = value));`;

/** Somebody else's app, with the built library as the global `library`, a React page and a plain one. */
function writeHostApp(folder: string) {
  const write = (name: string, text: string) => fs.writeFileSync(path.join(folder, name), text);
  write('package.json', '{ "name": "青山DingTalk助手", "main": "main.cjs" }');
  write('page 一.html', PAGE);
  write('plain.html', PLAIN_PAGE);
  write(
    'main.cjs',
    `const { app, BrowserWindow, protocol } = require('electron');
    protocol.registerSchemesAsPrivileged([{ scheme: 'app', privileges: { standard: true } }]);
    globalThis.folder = __dirname;
    globalThis.preload = __dirname + '/preload.js';
    globalThis.plainUrl = require('node:url').pathToFileURL(__dirname + '/plain.html').href;
    globalThis.library = require(${JSON.stringify(path.resolve('dist/library.cjs'))});
    app.on('window-all-closed', () => undefined);
    app.whenReady().then(() => {
      globalThis.main = new BrowserWindow({ webPreferences: { preload } });
      main.loadURL('about:blank');
    });`,
  );
  for (const [name, contents] of [
    ['page.js', PAGE_SCRIPT],
    ['plain.js', PLAIN_SCRIPT],
    ['preload.js', `require('./dist/preload.cjs').exposeDingTalkSignIn()`],
  ]) {
    const stdin = { contents, resolveDir: process.cwd() };
    buildSync({ stdin, bundle: true, external: ['electron'], outfile: path.join(folder, name) });
  }
}

/** `run` evaluates the body of an async function in the main process, with `electron` and `settings`. */
export type Host = Running & { run<Result = unknown>(body: string): Promise<Result> };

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
