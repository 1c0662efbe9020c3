import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { signInAs } from '../../library/playwright.ts';
import { answerLogin, openWith, pressAndClose } from '../../scripts/testing/drive-app.ts';
import {
  expect,
  expectOnlyMainWindow,
  recordOpenedUrls,
  sleepAndWake,
} from '../support/desktop.ts';
import { test } from '../support/host-app.ts';
import { PASSWORD, serveGuardedProxy, USER } from '../support/passwords.ts';
import { agreeAt, apiFor, grants, requestsTo } from '../support/protocol.ts';
import { closedUrl } from '../support/servers.ts';

const CREATE = 'globalThis.client = await library.createDingTalkSignIn(settings);';

test('a refused quit stays refused, and an agreed one waits only for a refresh', async ({
  host,
  simulator,
  folder,
}) => {
  const { app, run } = host;
  await run(CREATE);
  const [{ id }] = await Promise.all([
    run<{ id: string }>('return client.signIn()'),
    signInAs(app, 'Lin Xiaoyu'),
  ]);
  const events = path.join(folder, 'events');
  await run(`globalThis.isRefusing = true;
    const { appendFileSync } = process.getBuiltinModule('node:fs');
    for (const name of ['before-quit', 'will-quit', 'quit']) {
      electron.app.on(name, (event) => {
        appendFileSync(${JSON.stringify(events)}, name + ' ');
        if (name === 'will-quit' && isRefusing) event.preventDefault();
      });
    }`);
  const startRefresh = async (count: number) => {
    await sleepAndWake(app, 3);
    await expect
      .poll(() => grants(simulator, 'refresh_token'), { intervals: [20] })
      .toHaveLength(count);
  };
  simulator.configure({ latencyMs: 1500 });
  await startRefresh(1);
  await run('electron.app.quit()');
  expect(
    await run(`return client.request('${id}', { path: '/v1.0/contact/users/me' })`),
  ).toHaveProperty('nick');
  expect(fs.readFileSync(events, 'utf8')).toBe('before-quit will-quit ');

  const vault = () =>
    fs.readFileSync(path.join(folder, 'user-data/dingtalk-accounts.json'), 'utf8');
  await startRefresh(2);
  const before = vault();
  await Promise.all([once(app, 'close'), run('isRefusing = false; electron.app.quit()')]);
  expect(fs.readFileSync(events, 'utf8')).toBe('before-quit will-quit before-quit will-quit quit ');
  expect(vault()).not.toBe(before);
});

test('a request that changes something is sent once, even when a used connection drops', async ({
  host: { app, run },
  simulator,
}) => {
  await run(CREATE);
  const [{ id }] = await Promise.all([
    run<{ id: string }>('return client.signIn()'),
    signInAs(app, 'Lin Xiaoyu'),
  ]);
  for (const method of ['POST', 'PUT', 'PATCH', 'DELETE']) {
    const send = () =>
      run(`return client.request('${id}', { method: '${method}', path: '/${method}' })`);
    simulator.fail(`/${method}`, { status: 200, body: {} });
    await send();
    simulator.fail(`/${method}`, 'lose-reply');
    await expect(send()).rejects.toThrow('The connection to');
    expect(requestsTo(simulator, `/${method}`)).toHaveLength(2);
  }
});

test('with nothing in flight, a quit is not touched', async ({ host: { run } }) => {
  const wasHeld = await run(`${CREATE}
    const event = new Event('will-quit', { cancelable: true });
    electron.app.emit('before-quit', new Event('before-quit'));
    electron.app.emit('will-quit', event);
    return event.defaultPrevented;`);
  expect(wasHeld).toBe(false);
});

test('the host’s proxy and login handler serve every connection, and a wrong password is not repeated', async ({
  host,
  simulator,
  keep,
}) => {
  const { app, run } = host;
  const proxy = await keep(serveGuardedProxy(simulator.url));
  await run(`globalThis.logged = [];
    electron.app.on('login', (event, _contents, _details, _authInfo, answer) => {
      event.preventDefault();
      answer('${USER}', '${PASSWORD}');
    });
    globalThis.client = await library.createDingTalkSignIn({
      ...settings,
      log: (...event) => logged.push(event),
      prepareSession: (session) => session.setProxy({ proxyRules: '${proxy.host}', proxyBypassRules: '<-loopback>' }),
    });`);
  const [{ id }] = await Promise.all([
    run<{ id: string }>('return client.signIn()'),
    signInAs(app, 'Lin Xiaoyu'),
  ]);
  await expect.poll(() => run('return client.listAccounts()[0].work?.userId')).toBe('manager0101');
  expect(simulator.requests.filter(({ headers }) => !headers['proxy-connection'])).toEqual([]);

  Object.assign(proxy, { hasNewPassword: true, refusals: 0 });
  await expect(run(`await client.request('${id}', { path: '/' })`)).rejects.toThrow(
    'needs a user name',
  );
  expect(proxy.refusals).toBeLessThanOrEqual(3);
  proxy.hasNewPassword = false;
  await run(`await client.refreshProfile('${id}')`);
  expect(await run('return client.listAccounts()[0].problem')).toBeUndefined();
  expect(await run('return logged[0][0]')).toBe('signed in');
});

test('a host can guard its own pages alone, and its name stays out of the User-Agent', async ({
  host,
  simulator,
}) => {
  const { app, run } = host;
  await run(`electron.app.on('web-contents-created', (_event, contents) => {
      if (!library.isSignInPage(contents)) contents.on('will-navigate', (event) => event.preventDefault());
    });
    globalThis.client = await library.createDingTalkSignIn({ ...settings, exclusiveLogin: true, exclusiveCorpId: 'ding0qingshan' });`);
  const [login, signingIn] = [app.waitForEvent('window'), run('return client.signIn()')];
  const popUp = await openWith(await login, '企业账号登录 Company sign-in');
  await popUp.getByRole('heading').waitFor();
  expect(await popUp.evaluate('navigator.userAgent')).toMatch(/Gecko\) Chrome/);
  await pressAndClose(popUp, 'Chen Hao');
  await answerLogin(await login);
  await signingIn;
  expect(await run('return library.isSignInPage(main.webContents)')).toBe(false);
  const agents = new Set(simulator.requests.map(({ headers }) => headers['user-agent']));
  expect([...agents]).toEqual([
    expect.stringMatching(/Gecko\) Chrome\/[\d.]+ Safari\/[\d.]+$/),
    'dingtalk-signin',
  ]);
});

test('getAuthCode needs no secret, by each method, and stores nothing', async ({
  host,
  simulator,
  userData,
}) => {
  const { app, run } = host;
  const redirectUri = `${await closedUrl()}/callback`;
  simulator.configure({ redirectUris: [redirectUri] });
  const openedUrls = await recordOpenedUrls(app);
  const getCode = (extra: string) =>
    run<{ authCode: string; state: string }>(`const { clientId, loginUrl } = settings;
      return library.getAuthCode({ clientId, loginUrl, redirectUri: '${redirectUri}', ${extra} });`);
  const inBrowser = async () => {
    await expect.poll(openedUrls).toHaveLength(1);
    await fetch(await agreeAt((await openedUrls())[0]));
  };
  const place = 'place: (view) => view.setBounds({ x: 0, y: 0, width: 300, height: 300 })';
  for (const [extra, answer, state] of [
    [`state: 'a&b=+c'`, () => signInAs(app, 'Lin Xiaoyu'), /^a&b=\+c$/],
    [`method: 'qr', parent: main, ${place}`, () => signInAs(app, 'Chen Hao'), /^[\w-]{43}$/],
    [`method: 'browser', state: 'b'`, inBrowser, /^b$/],
  ] as const) {
    const [code] = await Promise.all([getCode(extra), answer()]);
    expect(code).toEqual({ authCode: expect.any(String), state: expect.stringMatching(state) });
    expect(await apiFor(simulator.settings).exchangeCode(code.authCode)).toHaveProperty(
      'accessToken',
    );
  }
  expect(fs.readdirSync(userData).filter((name) => name.endsWith('.json'))).toEqual([]);
  await expect(getCode(`state: ''`)).rejects.toThrow('state must be');
  await expect(getCode(`corpID: 'a'`)).rejects.toThrow('corpID: is not a setting');
  await expect(getCode(`signal: AbortSignal.abort()`)).rejects.toThrow('cancelled');

  const abandoned = getCode(`method: 'qr', parent: main, ${place}`).catch(String);
  await app.waitForEvent('window');
  await run(`await main.loadURL('data:text/html,elsewhere')`);
  expect(await abandoned).toContain('cancelled');
  await expectOnlyMainWindow(app);
});

test('cancelling at any moment while the login page loads throws nothing in the host', async ({
  host: { app, run },
}) => {
  const errors = await run(`
    const errors = [];
    process.on('uncaughtException', (error) => errors.push(error.stack));
    const { clientId, loginUrl } = settings;
    const ways = [{ method: 'window' }, { method: 'qr', parent: main, place: () => {} }];
    for (const way of ways) {
      for (let wait = 0; wait < 200; wait += 8) {
        const signal = AbortSignal.timeout(wait);
        await library.getAuthCode({ clientId, loginUrl, signal, ...way }).catch(() => {});
      }
    }
    // Chromium sometimes sends these after the window has been destroyed.
    electron.app.once('browser-window-created', (_event, window) => {
      const contents = window.webContents;
      window.on('closed', () => contents.emit('did-stop-loading'));
    });
    await library.getAuthCode({ clientId, loginUrl, signal: AbortSignal.timeout(500) }).catch(() => {});
    await new Promise((resolve) => setTimeout(resolve, 500));
    return errors;`);
  expect(errors).toEqual([]);
  await expectOnlyMainWindow(app);
});
