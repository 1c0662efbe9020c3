import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import type { Page } from '@playwright/test';
import { environmentFor, openWith, switchesFor } from '../../scripts/testing/drive-app.ts';
import {
  button,
  copyDiagnostics,
  expect,
  expectOnlyMainWindow,
  expectProblem,
  heading,
  readClipboard,
  SIGN_IN,
  signIn,
  sleepAndWake,
  test,
  type Running,
} from '../support/desktop.ts';
import { grants, LIN, PROFILE_PATH } from '../support/protocol.ts';
import { servePage, serveWithBadCertificate } from '../support/servers.ts';

const ISOLATED = {
  sandbox: true,
  contextIsolation: true,
  nodeIntegration: false,
  isPersistent: false,
};

const WATCHED = { appFolder: 'tests/support/watched-app' };

async function describeWindow({ app }: Running, page: Page) {
  const inPage = `({ ...window.isolation, nodeIntegration: typeof require !== 'undefined' })`;
  const inMain = await (
    await app.browserWindow(page)
  ).evaluate((window) => ({
    isPersistent: window.webContents.session.isPersistent(),
    isModal: window.isModal(),
    title: window.getTitle(),
  }));
  return { ...(await page.evaluate<object>(inPage)), ...inMain };
}

test('the login window and its pop-ups are confined, and show their host', async ({
  launch,
  simulator,
  keep,
}) => {
  const running = await launch({}, WATCHED);
  const { app, page } = running;
  const provider = await keep(
    servePage(`<title>login.dingtalk.com</title>
    <button onclick="open('/', '', 'frame=no,nodeIntegration=yes')">Pop up</button>
    <a href="/" download>Download</a>`),
  );
  const login = await openWith(page, SIGN_IN);
  await heading(login).waitFor();
  const titleOf = async (each: Page) => (await describeWindow(running, each)).title;
  await expect.poll(() => titleOf(login)).toBe(new URL(simulator.url).host);

  await login.goto(provider.url);
  const popUp = await openWith(login, 'Pop up');
  await button(popUp, 'Pop up').waitFor();
  for (const each of [login, popUp]) {
    await expect.poll(() => titleOf(each)).toBe(provider.host);
    expect(await describeWindow(running, each)).toMatchObject({
      ...ISOLATED,
      isModal: false,
      title: provider.host,
    });
    expect(await each.evaluate('typeof dingtalkSignIn + typeof require')).toBe(
      'undefinedundefined',
    );
    expect(await each.evaluate('navigator.userAgent')).not.toMatch(/dingtalk/i);
    expect(await each.evaluate('Notification.requestPermission()')).toBe('denied');
  }

  const refused = await (
    await app.browserWindow(login)
  ).evaluateHandle(({ webContents }) => {
    const events: boolean[] = [];
    webContents.on('will-frame-navigate', (event) => events.push(event.defaultPrevented));
    webContents.session.on('will-download', (event) => events.push(event.defaultPrevented));
    return events;
  });
  await login.evaluate(`document.querySelector('a').click()`);
  await expect.poll(() => refused.jsonValue()).toEqual([true]);
  expect(await login.evaluate(`open('no-such-scheme://test')`)).toBeNull();
  await login.evaluate(`location.href = 'no-such-scheme://test'`);
  await expect.poll(() => refused.jsonValue()).toEqual([true, true]);

  await button(page, 'Cancel').click();
  await expectOnlyMainWindow(app);
});

test('a bad certificate is never passed', async ({ launch, keep }) => {
  const impostor = await keep(serveWithBadCertificate());
  const { page } = await launch({ loginUrl: impostor.url });
  await button(page, SIGN_IN).click();
  await expectProblem(page, 'certificate', impostor.host);
  expect(impostor.requests).toEqual([]);
});

test('the main window runs only its own code, and stays on its own page', async ({
  launch,
  simulator,
}) => {
  const running = await launch({}, WATCHED);
  const { page } = running;
  await button(page, SIGN_IN).waitFor();
  expect(await describeWindow(running, page)).toMatchObject(ISOLATED);
  await page.evaluate(
    `document.head.appendChild(Object.assign(document.createElement('script'), { text: 'ran = true' }))`,
  );
  expect(await page.evaluate('typeof ran')).toBe('undefined');
  await expect(page.evaluate(`fetch('${simulator.url}', { mode: 'no-cors' })`)).rejects.toThrow();
  expect(await page.evaluate(`open('${simulator.url}')`)).toBeNull();
  await page.evaluate(
    `location.href = '${simulator.url}'; new Promise((go) => setTimeout(go, 300))`,
  );
  expect(page.url()).toBe('app://dingtalk-signin/');
  expect(simulator.requests).toEqual([]);
});

test('every channel checks its arguments and its sender', async ({ launch, keep }) => {
  const { app, page } = await launch({}, WATCHED);
  await button(page, SIGN_IN).waitFor();
  const window = await app.browserWindow(page);
  const channels = await app.evaluate<string[]>('watched.channels');
  expect(channels).toContain('intent:signOut');
  const expectAllRefused = async (reason: string) => {
    for (const name of channels.map((channel) => channel.replace('intent:', ''))) {
      await expect(page.evaluate(`dingtalkSignIn.send('${name}', 7)`)).rejects.toThrow(reason);
    }
  };
  await expectAllRefused('its arguments are not valid');

  const stranger = await keep(servePage('<h1>Stranger</h1>'));
  await window.evaluate((each, url) => each.loadURL(url), stranger.url);
  await expect(heading(page)).toHaveText('Stranger');
  await expectAllRefused('the sender is not the app');
});

test('a second instance gives way to the first', async ({ launch, userData }) => {
  const { app, page } = await launch();
  const window = await app.browserWindow(page);
  await button(page, SIGN_IN).waitFor();
  await window.evaluate((each) => each.hide());
  const second = spawn(process.env.ELECTRON_EXEC_PATH!, ['.', ...switchesFor({ userData })], {
    env: environmentFor({}),
    stdio: 'ignore',
  });
  expect(await once(second, 'exit')).toEqual([0, null]);
  await expect.poll(() => window.evaluate((each) => each.isVisible())).toBe(true);
});

test('no token or secret is in the user-data folder, the logs or the IPC traffic', async ({
  launch,
  simulator,
  userData,
}) => {
  const { clientSecret, ...rest } = simulator.settings;
  const { app, page } = await launch({ ...rest, clientSecret: '' }, WATCHED);
  await button(page, 'Set up your app').click();
  await page.getByLabel('Client secret').fill(clientSecret);
  await button(page, 'Save').click();
  await signIn(page);
  await sleepAndWake(app, 3);
  await expect.poll(() => grants(simulator, 'refresh_token')).toHaveLength(1);
  const { headers } = simulator.requests.find((each) => each.path === PROFILE_PATH)!;
  const message = `${LIN.nick} ${LIN.mobile} ${LIN.email}`;
  simulator.fail(PROFILE_PATH, { status: 400, body: { code: 'Echo', message } });
  await page.reload();
  await expectProblem(page, 'unknown');
  await button(page, 'Settings').click();
  await copyDiagnostics(page);
  const diagnostics = await readClipboard(app);
  const toRenderer = JSON.stringify(await app.evaluate('watched.toRenderer'));
  await app.close();

  const tokenPattern = /[\da-f]{32}\.eyJ/; // Every code and token of the simulator's.
  expect(headers['x-acs-dingtalk-access-token']).toMatch(tokenPattern);
  expect(toRenderer).toContain(LIN.unionId);
  expect(toRenderer).not.toMatch(tokenPattern);
  expect(toRenderer).not.toContain(clientSecret);
  expect(diagnostics).toMatch(/Storage: saved[^]*signed in[^]*tokens refreshed[^]*"Echo"/);

  const files = readdirSync(userData, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => [entry.name, readFileSync(path.join(entry.parentPath, entry.name))] as const);
  const vaults = files
    .filter(([name]) => name === 'accounts.json' || name === 'setup.json')
    .map(([name, bytes]) => [name, Buffer.from(JSON.parse(String(bytes)).data, 'base64')] as const);
  expect(vaults).toHaveLength(2);
  expect(files.map(([name]) => name)).toContain('main.log');
  const personal = ['林晓雨', 'Xiaoyu', LIN.mobile!, LIN.email!, 'QS-0042', 'manager0101'];
  for (const [name, bytes] of [
    ...files,
    ...vaults,
    ['diagnostics', Buffer.from(diagnostics)] as const,
  ]) {
    for (const text of [
      bytes.toString(),
      bytes.toString('utf16le'),
      bytes.toString('utf16le', 1),
    ]) {
      expect(tokenPattern.test(text), name).toBe(false);
      expect(
        [clientSecret, ...personal].filter((each) => text.includes(each)),
        name,
      ).toEqual([]);
    }
  }
});
