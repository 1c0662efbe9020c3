import fs from 'node:fs';
import { transformSync } from 'esbuild';
import { signInAs } from '../../library/playwright.ts';
import { expect, expectOnlyMainWindow } from '../support/desktop.ts';
import { test } from '../support/host-app.ts';
import { apiFor } from '../support/protocol.ts';
import { serve } from '../support/servers.ts';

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
  await page.evaluate('store.signIn()');
  await signInAs(app, 'Lin Xiaoyu');
  await expectValue().toEqual({ isLoading: false, accounts: [], result: { session: 'ours' } });
  const [code] = await run<{ authCode: string }[]>('return redeemed');
  expect(code).toEqual({ authCode: expect.any(String), state: 'state-0' });
  await apiFor(simulator.settings).exchangeCode(code.authCode);

  // Or a page that reloads to sign out would be signed in again at once.
  await page.reload();
  await expectValue().toEqual({ isLoading: false, accounts: [] });

  for (const [redeem, code, detail] of [
    [
      `async ({ authCode }) => { throw new Error('未绑定 ' + authCode) }`,
      'redeem-failed',
      '未绑定 [hidden]',
    ],
    [`() => ({ run() {} })`, 'invalid-argument', expect.stringContaining('plain data')],
  ]) {
    await run(`redeem = ${redeem}`);
    await page.evaluate(`store.signIn()`);
    await signInAs(app, 'Lin Xiaoyu');
    await expectValue().toMatchObject({ problem: { code, detail } });
  }
  await run(`getState = () => Promise.reject('后端不可用')`);
  await page.evaluate('store.signIn()');
  await expectValue().toMatchObject({ problem: { code: 'redeem-failed', detail: '后端不可用' } });
  await expectOnlyMainWindow(app);
  expect(fs.readdirSync(userData).filter((name) => name.endsWith('.json'))).toEqual([]);
});

test('cancelling, a second attempt and a closed window drop the attempt and its late result', async ({
  host: { app, page, run },
}) => {
  await run(`${SERVE} redeem = () => new Promise((resolve) => (globalThis.finish = resolve));`);
  const expectProgress = () => expect.poll(() => page.evaluate('value.progress?.kind'));
  const start = () => Promise.all([app.waitForEvent('window'), page.evaluate('store.signIn()')]);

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

test('the recipe adds the ID token only to the page’s own calls to the listed origin', async ({
  host: { page, run },
  keep,
}) => {
  const seen: string[] = [];
  const record = (name: string) =>
    serve(({ url = '', headers }, response) => {
      seen.push(`${name}${url.split('?')[0]} ${headers.authorization ?? 'none'}`);
      const location = new URL(url, 'http://127.0.0.1').searchParams.get('to');
      const cors = { 'access-control-allow-origin': '*', 'content-type': 'text/html' };
      response.writeHead(location ? 307 : 200, { ...cors, ...(location && { location }) }).end();
    });
  const [api, other] = [await keep(record('api')), await keep(record('other'))];
  const source = fs.readFileSync('examples/react/src/main/add-id-token.ts', 'utf8');
  await run(`${transformSync(source, { loader: 'ts' }).code.replace('export ', '')}
    globalThis.token = Promise.resolve('T');
    addIdToken(main.webContents, ['${api.url}'], () => token);
    await main.loadURL('${other.url}/page');`);

  await page.evaluate(`(async () => {
    await fetch('${api.url}/fetch');
    const xhr = new XMLHttpRequest();
    xhr.open('GET', '${api.url}/xhr');
    await new Promise((resolve) => ((xhr.onload = resolve), xhr.send()));
    await fetch('${api.url}/moved?to=/here');
    await fetch('${api.url}/away?to=${other.url}/there');
    await fetch('${api.url}/opaque?to=${other.url}/no-cors', { mode: 'no-cors' });
    await fetch('${other.url}/direct');
    await Object.assign(new Image(), { src: '${api.url}/image' }).decode().catch(() => {});
    const frame = Object.assign(document.createElement('iframe'), { src: '/page' });
    await new Promise((resolve) => (document.body.appendChild(frame).onload = resolve));
    await frame.contentWindow.fetch('${api.url}/from-frame');
  })()`);
  await run(`token = { then: (_resolve, reject) => reject(new Error('Signed out')) }`);
  await page.evaluate(`fetch('${api.url}/signed-out')`);
  expect(seen.filter((line) => !/favicon|\/page/.test(line))).toEqual([
    'api/fetch Bearer T',
    'api/xhr Bearer T',
    'api/moved Bearer T',
    'api/here Bearer T',
    'api/away Bearer T',
    'other/there none',
    'api/opaque Bearer T',
    'other/no-cors none',
    'other/direct none',
    'api/image none',
    'api/from-frame none',
    'api/signed-out none',
  ]);
});
