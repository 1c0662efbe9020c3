import fs from 'node:fs';
import path from 'node:path';
import { buildSync } from 'esbuild';
import { signInAs } from '../../library/playwright.ts';
import { expect } from '../support/desktop.ts';
import { test } from '../support/host-app.ts';
import { installFromRegistry, packTarball } from '../support/npm.ts';

const PAGE = `import Vue, { h } from 'vue';
import { DingTalkQrCode, useDingTalkSignIn } from 'dingtalk-signin/vue';
const success = ({ profile }) => (document.title = Vue.version + ' ' + profile.nick);
addEventListener('load', () => new Vue({
  setup() {
    const { account } = useDingTalkSignIn();
    return () => account.value ? h('h1', account.value.profile.nick) : h(DingTalkQrCode, { on: { success } });
  },
}).$mount('main'));`;

test('Vue 2.7 shows the QR code, and gets its event and the account', async ({
  host: { app, page, run },
  folder,
}) => {
  const project = path.join(folder, 'vue-2');
  fs.mkdirSync(project);
  fs.writeFileSync(path.join(project, 'package.json'), '{}');
  installFromRegistry(project, ['vue@2.7', packTarball(project)]);
  buildSync({
    stdin: { contents: PAGE, resolveDir: project },
    bundle: true,
    outfile: path.join(folder, 'plain.js'),
  });
  await run(`library.serveDingTalkSignIn(library.createDingTalkSignIn(settings), { pages: [plainUrl] });
    await main.loadURL(plainUrl);`);
  await signInAs(app, 'Chen Hao');
  await expect(page.getByRole('heading')).toHaveText('陈浩 Chen Hao');
  await expect(page).toHaveTitle(/^2\.7\.\d+ 陈浩/);
});
