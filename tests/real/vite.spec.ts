import fs from 'node:fs';
import path from 'node:path';
import { signInAs } from '../../library/playwright.ts';
import { expect, test } from '../support/desktop.ts';
import { installFromRegistry, packTarball, shell } from '../support/npm.ts';

const MAIN = `import { createDingTalkSignIn } from 'dingtalk-signin';
import { startSimulator } from 'dingtalk-signin/simulator';
import { app, BrowserWindow } from 'electron';
app.whenReady().then(async () => {
  const window = new BrowserWindow();
  await window.loadURL('about:blank');
  const client = await createDingTalkSignIn((await startSimulator()).settings);
  const outcome = await client.signIn().then(({ profile }) => profile.nick, String);
  await window.loadURL('data:text/plain;charset=utf-8,' + outcome);
});`;

/** A library build, as Electron Forge makes, and a server build, as electron-vite makes. */
const CONFIG = `import { builtinModules } from 'node:module';
const [kind, format] = process.env.BUILD.split('-');
const external = ['electron', /^node:/, ...builtinModules];
const entryFileNames = format === 'cjs' ? '[name].cjs' : '[name].mjs';
export default {
  ssr: { noExternal: true },
  build: {
    outDir: process.env.BUILD,
    ...(kind === 'lib' ? { lib: { entry: 'main.js' } } : { ssr: 'main.js' }),
    rollupOptions: { external, output: [{ format, entryFileNames, chunkFileNames: '[hash]' + entryFileNames }] },
  },
};`;

for (const version of [5, 7, 8]) {
  test(`bundled by Vite ${version}, to CommonJS and to ES modules, the library signs in`, async ({
    folder,
    launch,
  }) => {
    fs.writeFileSync(path.join(folder, 'package.json'), '{}');
    fs.writeFileSync(path.join(folder, 'main.js'), MAIN);
    fs.writeFileSync(path.join(folder, 'vite.config.mjs'), CONFIG);
    installFromRegistry(folder, [`vite@${version}`, packTarball(folder)]);
    for (const build of ['lib-cjs', 'lib-es', 'ssr-cjs', 'ssr-es']) {
      await test.step(build, async () => {
        shell(`BUILD=${build} npx vite build`, folder);
        const main = path.join(folder, build, build.endsWith('cjs') ? 'main.cjs' : 'main.mjs');
        const { app, page } = await launch(null, { appFolder: main });
        await signInAs(app, 'Chen Hao');
        await expect(page.locator('body')).toHaveText('陈浩 Chen Hao');
        await app.close();
      });
    }
  });
}
