import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import type { Page } from '@playwright/test';
import { answerLogin, openWith } from '../../scripts/testing/drive-app.ts';
import { issue } from '../support/certificates.ts';
import {
  authorise,
  button,
  expect,
  expectOnlyMainWindow,
  expectProblem,
  heading,
  hurry,
  SIGN_IN,
  signIn,
  sleepAndWake,
  test,
} from '../support/desktop.ts';
import {
  answerPrompt,
  PASSWORD,
  serveGuardedProxy,
  serveGuardedSite,
} from '../support/passwords.ts';
import { grants } from '../support/protocol.ts';
import { servePage, serveTlsRelay } from '../support/servers.ts';

const expectPrompt = (page: Page) => expect(heading(page)).toHaveText('Password needed');
const expectAvatar = (page: Page) =>
  expect(page.locator('.person img')).not.toHaveJSProperty('naturalWidth', 0);

async function answerWrongThenRight(page: Page) {
  await answerPrompt(page, { user: 'nobody' });
  await expect(page.getByRole('alert')).toContainText('not accepted');
  await expect(page.getByLabel('User name')).toHaveValue('nobody');
  await answerPrompt(page);
}

for (const scheme of ['Basic', 'Digest', 'NTLM'] as const) {
  test(`one answer to a ${scheme} proxy serves every connection`, async ({
    launch,
    simulator,
    keep,
    userData,
  }) => {
    const proxy = await keep(serveGuardedProxy(simulator.url, scheme));
    const { app, page } = await launch({}, proxy);
    const qr = await openWith(page, 'Scan QR code');
    await expect(page.getByText(`The proxy at ${proxy.host} asks`)).toBeVisible();
    await answerWrongThenRight(page);
    await qr.frameLocator('iframe').getByLabel('QR code').waitFor();
    await button(page, 'Cancel').click();

    await signIn(page);
    await expectAvatar(page);
    await sleepAndWake(app, 3);
    await expect.poll(() => grants(simulator, 'refresh_token')).toHaveLength(1);
    expect(grants(simulator, 'authorization_code')).toHaveLength(1);
    expect(fs.existsSync(path.join(userData, 'proxies.json'))).toBe(false);
  });

  test(`a ${scheme} login page gets its password, for that sign-in only`, async ({
    launch,
    simulator,
    keep,
  }) => {
    const site = await keep(serveGuardedSite(simulator.url, scheme));
    const { app, page } = await launch({ loginUrl: site.url });
    const login = openWith(page, SIGN_IN);
    await expect(page.getByText(`The site ${site.host} asks`)).toBeVisible();
    await expect(page.getByLabel('Remember')).toBeHidden();
    const visible = () =>
      app.evaluate(
        ({ BrowserWindow }) =>
          BrowserWindow.getAllWindows().filter((each) => each.isVisible()).length,
      );
    expect(await visible()).toBe(1);
    await answerWrongThenRight(page);
    await expect.poll(visible).toBe(2);
    await answerLogin(await login, 'Lin Xiaoyu');
    await button(page, 'Add account').click();
    const apiCalls = simulator.requests.filter((each) => !each.path.startsWith('/oauth2'));
    expect(
      apiCalls.filter(
        ({ headers }) => headers.authorization && headers['user-agent'] === 'dingtalk-signin',
      ),
    ).toEqual([]);

    await button(page, SIGN_IN).click();
    await expectPrompt(page);
    await page.keyboard.press('Escape');
    await expectProblem(page, 'password-needed', site.host);
    await expectOnlyMainWindow(app);
  });
}

test('a login page’s password ends with a cancelled attempt too', async ({ launch, simulator }) => {
  simulator.configure({ loginPassword: 'lin:right' });
  const { page } = await launch();
  const login = openWith(page, SIGN_IN);
  await answerPrompt(page, { user: 'lin', password: 'right' });
  await heading(await login).waitFor();
  await button(page, 'Cancel').click();
  await button(page, SIGN_IN).click();
  await expectPrompt(page);
});

test('a login that takes only a Kerberos ticket, with none to give, is explained', async ({
  launch,
  simulator,
  keep,
}) => {
  test.skip(process.platform === 'win32', 'Windows can answer Negotiate with a password.');
  const site = await keep(serveGuardedSite(simulator.url, 'Negotiate'));
  const { page } = await launch({ loginUrl: site.url });
  await button(page, SIGN_IN).click();
  await expectProblem(page, 'password-needed', 'single sign-on');
});

test('a tunnel waits for slow typing, and spends the code and the refresh token once', async ({
  launch,
  simulator,
  keep,
}) => {
  const api = await keep(serveTlsRelay(simulator.url, await issue('127.0.0.1')));
  const proxy = await keep(serveGuardedProxy(simulator.url));
  const switches = [
    `--proxy-server=https=${proxy.host}`,
    proxy.switches[1],
    '--ignore-certificate-errors',
  ];
  const start = async () => {
    const running = await launch({ apiUrl: api.url }, { switches });
    await hurry(running.app, [15_000, 60_000], 2000);
    return running;
  };
  let { app, page } = await start();
  await authorise(page);
  await expectPrompt(page);
  await delay(3000);
  await answerWrongThenRight(page);
  await expect(page.getByText('QS-0042')).toBeVisible();
  expect(grants(simulator, 'authorization_code')).toHaveLength(1);
  await app.close();

  ({ app, page } = await start());
  await expectPrompt(page);
  await sleepAndWake(app, 3);
  await delay(3000);
  await answerPrompt(page);
  await expect.poll(() => grants(simulator, 'refresh_token')).toHaveLength(1);
  await expect(heading(page)).toContainText('Lin Xiaoyu');
  await expect(page.getByRole('alert')).toHaveCount(0);
});

test('Cancel explains, and background retries do not ask again', async ({
  launch,
  simulator,
  keep,
}) => {
  const proxy = await keep(serveGuardedProxy(simulator.url));
  let { app, page } = await launch({}, proxy);
  await hurry(app, [15_000, 600_000], 1500);
  await button(page, SIGN_IN).click();
  await expectPrompt(page);
  await delay(2000);
  await button(page, 'Cancel').click();
  await expectProblem(page, 'proxy-password-needed', proxy.host);
  await app.close();

  ({ app, page } = await launch());
  await signIn(page);
  await app.close();

  ({ page } = await launch({}, proxy));
  await button(page, 'Cancel').click();
  await expectProblem(page, 'proxy-password-needed', proxy.host);
  const { refusals } = proxy;
  await expect.poll(() => proxy.refusals).toBeGreaterThan(refusals);
  await expect(heading(page)).toContainText('Lin Xiaoyu');
  await button(page, 'Try again').click();
  await answerPrompt(page);
  await expect(page.getByRole('alert')).toHaveCount(0);
  await expectAvatar(page);
});

test('a remembered password is encrypted, kept to its proxy, and dropped once refused', async ({
  launch,
  simulator,
  keep,
  userData,
}) => {
  const proxy = await keep(serveGuardedProxy(simulator.url));
  let { app, page } = await launch({}, proxy);
  const login = openWith(page, SIGN_IN);
  await answerPrompt(page, { remember: true });
  await answerLogin(await login, 'Lin Xiaoyu');
  await expectAvatar(page);
  await app.close();
  for (const name of ['proxies.json', 'logs/main.log']) {
    const text = fs.readFileSync(path.join(userData, name), 'utf8');
    expect(text + Buffer.from(/"data": "(.*)"/.exec(text)?.[1] ?? '', 'base64')).not.toContain(
      PASSWORD,
    );
  }

  ({ app, page } = await launch({}, await keep(serveGuardedProxy(simulator.url))));
  await expectPrompt(page);
  await app.close();

  ({ app, page } = await launch({}, proxy));
  await expectAvatar(page);
  await button(page, 'Add account').click();
  await signIn(page, 'Chen Hao');
  proxy.hasNewPassword = true;
  await page.reload();
  await expect(page.getByRole('alert')).toContainText('not accepted');
  await button(page, 'Cancel').click();
  await app.close();

  proxy.hasNewPassword = false;
  await expectPrompt((await launch({}, proxy)).page);
});

test('nothing inside a page can raise the prompt', async ({ launch, simulator, keep }) => {
  const site = await keep(serveGuardedSite(simulator.url, 'Basic'));
  const inside = `<img src="${site.url}/a"><iframe src="${site.url}/b"></iframe><script src="${site.url}/c"></script>`;
  const provider = await keep(servePage(`${inside}<h1>Provider</h1>`));
  const { page } = await launch({ loginUrl: provider.url });
  const login = await openWith(page, SIGN_IN);
  await login.waitForLoadState('load');
  await expect(heading(login)).toHaveText('Provider');
  await expect(heading(page)).toHaveText('DingTalk Sign-In');
});
