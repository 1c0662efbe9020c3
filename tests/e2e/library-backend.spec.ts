import fs from 'node:fs';
import { signInAs } from '../../library/playwright.ts';
import { expect, expectOnlyMainWindow } from '../support/desktop.ts';
import { test } from '../support/host-app.ts';
import { apiFor } from '../support/protocol.ts';

/** A test replaces the globals `getState` and `redeem` as it goes. */
const SERVE = `globalThis.redeemed = [];
  globalThis.getState = async () => 'state-' + redeemed.length;
  globalThis.redeem = () => ({ session: 'ours' });
  const { clientId, loginUrl } = settings;
  library.serveDingTalkAuthCode({ clientId, loginUrl }, {
    pages: [plainUrl],
    state: () => getState(),
    redeem: (code) => (redeemed.push(code), redeem(code)),
  });
  await main.loadURL(plainUrl);`;

test('a backend’s result, or its failure, reaches the page, and nothing is stored', async ({
  host: { app, page, run },
  simulator,
  userData,
}) => {
  await run(SERVE);
  const expectValue = () => expect.poll(() => page.evaluate('JSON.parse(JSON.stringify(value))'));
  await page.evaluate('void store.signIn()');
  await signInAs(app, 'Lin Xiaoyu');
  await expectValue().toEqual({
    isLoading: false,
    isSignedIn: true,
    accounts: [],
    result: { session: 'ours' },
  });
  const [code] = await run<{ authCode: string }[]>('return redeemed');
  expect(code).toEqual({ authCode: expect.any(String), state: 'state-0' });
  await apiFor(simulator.settings).exchangeCode(code.authCode);

  // Or a page that reloads to sign out would be signed in again at once.
  await page.reload();
  await expectValue().toEqual({ isLoading: false, isSignedIn: false, accounts: [] });

  for (const [redeem, code, detail] of [
    [
      `async ({ authCode }) => { throw new Error('未绑定 ' + authCode) }`,
      'redeem-failed',
      '未绑定 [hidden]',
    ],
    [`() => ({ run() {} })`, 'invalid-argument', expect.stringContaining('plain data')],
    [
      `() => new Response('{}', { status: 401 })`,
      'invalid-argument',
      expect.stringContaining('a Response'),
    ],
  ]) {
    await run(`redeem = ${redeem}`);
    await page.evaluate('void store.signIn()');
    await signInAs(app, 'Lin Xiaoyu');
    await expectValue().toMatchObject({ problem: { code, detail } });
  }
  await run(`getState = () => Promise.reject('后端不可用')`);
  await page.evaluate('void store.signIn()');
  await expectValue().toMatchObject({ problem: { code: 'redeem-failed', detail: '后端不可用' } });
  await expectOnlyMainWindow(app);
  expect(fs.readdirSync(userData).filter((name) => name.endsWith('.json'))).toEqual([]);
});

test('cancelling, a second attempt and a closed window drop the attempt and its late result', async ({
  host: { app, page, run },
}) => {
  await run(`${SERVE} redeem = () => new Promise((resolve) => (globalThis.finish = resolve));`);
  const expectProgress = () => expect.poll(() => page.evaluate('value.progress?.kind'));
  const start = () =>
    Promise.all([app.waitForEvent('window'), page.evaluate('void store.signIn()')]);

  await start();
  await start();
  await expect.poll(() => app.windows().length).toBe(2);
  await run('electron.BrowserWindow.fromId(3).close()');
  await expectProgress().toBeUndefined();
  expect(await page.evaluate('value.problem')).toBeUndefined();

  await start();
  await signInAs(app, 'Chen Hao');
  await expectProgress().toBe('finishing');
  await page.evaluate('store.cancel()');
  await expectProgress().toBeUndefined();
  await run(`finish('late')`);
  expect(await page.evaluate(`dingtalkSignIn.send('getState')`)).toMatchObject({
    attempt: { kind: 'idle' },
  });
  expect(await page.evaluate('value.result')).toBeUndefined();

  await Promise.all([app.waitForEvent('window'), page.evaluate('showCode()')]);
  await run('main.close()');
  await expect.poll(() => run('return electron.webContents.getAllWebContents().length')).toBe(0);
  expect(await run('return redeemed.length')).toBe(1);
});

test('signIn() resolves with the result or with nothing, and a cookie session counts as signed in', async ({
  host: { app, page, run },
}) => {
  await run(SERVE);
  const signIn = async () => {
    const outcome = page.evaluate(`store.signIn().then((result) => [result, value.isSignedIn])`);
    return (await Promise.all([outcome, signInAs(app, 'Chen Hao')]))[0];
  };
  expect(await signIn()).toEqual([{ session: 'ours' }, true]);
  await run(`redeem = () => undefined`);
  expect(await signIn()).toEqual([undefined, true]);
  await page.evaluate('store.signOut()');
  await page.waitForFunction(() => !window.value.isSignedIn);

  await run(`redeem = () => Promise.reject({ code: 1002000005, msg: '未绑定账号' })`);
  expect(await signIn()).toEqual([undefined, false]);
  expect(await page.evaluate('value.problem')).toEqual({
    code: 'redeem-failed',
    detail: '未绑定账号',
    remoteCode: '1002000005',
  });
  const cancelled = `Promise.all([store.signIn(), store.cancel(), store.signIn('pigeon')])`;
  expect(await page.evaluate(cancelled)).toEqual([undefined, undefined, undefined]);
});

test('a bug shows its message and stack in the main process’s console, without the secret', async ({
  host: { app, page, run },
  simulator,
}) => {
  const printed = app.waitForEvent('console', (message) => message.text().includes('TypeError'));
  await run(`const prepareSession = function brokenHook() { throw new TypeError('No proxy for ' + settings.clientSecret) };
    library.serveDingTalkSignIn(library.createDingTalkSignIn({ ...settings, prepareSession }), { pages: [plainUrl] });
    await main.loadURL(plainUrl);`);
  await page.evaluate('store.signIn()');
  const text = (await printed).text();
  expect(text).toMatch(/TypeError: No proxy for \[hidden\]\n\s+at .*brokenHook/);
  expect(text).not.toContain(simulator.settings.clientSecret);
});
