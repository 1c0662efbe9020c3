import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { signInAs } from '../../library/playwright.ts';
import { button, expect, expectOnlyMainWindow } from '../support/desktop.ts';
import { test } from '../support/host-app.ts';
import { requestsTo } from '../support/protocol.ts';

function serveAndLoad(folder: string, settings = 'settings') {
  const url = JSON.stringify(pathToFileURL(path.join(folder, 'page 一.html')));
  return `globalThis.client = library.createDingTalkSignIn(${settings});
    library.serveDingTalkSignIn(client, { pages: [${url}] });
    await main.loadURL(${url} + '#route');`;
}

test('the QR component follows its element, and goes with it or with the page', async ({
  host,
  folder,
  simulator,
}) => {
  const { app, page, run } = host;
  await run(serveAndLoad(folder));
  const viewTop = () => run<number>('return main.contentView.children.at(-1)?.getBounds().y');
  const slotTop = async () => Math.round((await page.locator('main > div').boundingBox())!.y);
  const showCode = async () => {
    await Promise.all([app.waitForEvent('window'), button(page, 'Toggle').click()]);
    await expect.poll(viewTop).toBe(await slotTop());
  };

  await showCode();
  await page.evaluate(
    `above.style.cssText = 'height: 40px'; document.querySelector('main').style.translate = '0 30px'`,
  );
  await expect.poll(viewTop).toBe(await slotTop());
  await expect.poll(() => requestsTo(simulator, '/oauth2/auth')).toHaveLength(1);
  await button(page, 'Toggle').click();
  await expectOnlyMainWindow(app);

  await showCode();
  await page.reload();
  await expectOnlyMainWindow(app);

  await showCode();
  expect(await page.evaluate('hook.progress')).toMatchObject({ kind: 'waiting', method: 'qr' });
  await signInAs(app, 'Chen Hao');
  await expect.poll(() => page.evaluate('hook.accounts[0]?.work?.userId')).toBe('staff0102');
  expect(await page.evaluate('scanned.profile.nick')).toBe('陈浩 Chen Hao');
  expect(JSON.stringify(await page.evaluate(`dingtalkSignIn.send('getState')`))).not.toMatch(
    /\.eyJ|secret/,
  );
  await expect(page.evaluate(`dingtalkSignIn.send('getAccessToken')`)).rejects.toThrow(
    'No handler',
  );
});

test('only the host’s own page is served, and only with good arguments', async ({
  host,
  folder,
}) => {
  const { app, page, run } = host;
  await expect(run(`library.serveDingTalkSignIn({}, { pages: ['index.html'] })`)).rejects.toThrow(
    'pages must list',
  );
  await run(serveAndLoad(folder));
  await expect(page.evaluate(`dingtalkSignIn.send('signIn', 'pigeon')`)).rejects.toThrow(
    'arguments are not valid',
  );

  const other = path.join(folder, 'other.html');
  fs.copyFileSync(path.join(folder, 'page 一.html'), other);
  await run(`await main.loadFile(${JSON.stringify(other)})`);
  await expect(page.evaluate(`dingtalkSignIn.send('signIn', 'window')`)).rejects.toThrow(
    'the sender is not',
  );
  await Promise.all([run('await (await client).signIn()'), signInAs(app, 'Lin Xiaoyu')]);
  expect(await page.evaluate('[hook.accounts, hook.problem.code]')).toEqual([
    [],
    'invalid-argument',
  ]);
});

test('settings that cannot be used show as the hook’s problem', async ({
  host: { page, run },
  folder,
}) => {
  await run(serveAndLoad(folder, '{}'));
  await expect.poll(() => page.evaluate('hook.problem?.code')).toBe('invalid-settings');
});
