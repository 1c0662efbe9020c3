import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { answerLogin } from '../../scripts/testing/drive-app.ts';
import { expect, test } from '../support/desktop.ts';
import { grants, PROFILE_PATH } from '../support/protocol.ts';

test('the library keeps its exports and methods, and each does its job', async ({
  folder,
  launch,
  simulator,
}) => {
  const main = `import { app, BrowserWindow } from 'electron';
    import * as library from '${pathToFileURL('dist/library.js')}';
    globalThis.library = library;
    app.whenReady().then(() => new BrowserWindow().loadURL('about:blank'));`;
  fs.writeFileSync(path.join(folder, 'main.mjs'), main);
  fs.writeFileSync(path.join(folder, 'package.json'), '{ "name": "host", "main": "main.mjs" }');
  const { app } = await launch(null, { appFolder: folder });
  const library = await app.evaluateHandle<typeof import('../../library/index.ts')>('library');
  const { settings } = simulator;
  const create = (options: object = {}) =>
    library.evaluateHandle((each, all) => each.createDingTalkSignIn(all), {
      ...settings,
      ...options,
    });

  const client = await create();
  expect(await library.evaluate((each) => Object.keys(each))).toEqual([
    'SignInError',
    'createDingTalkSignIn',
    'describeProblem',
    'getAuthCode',
    'isSignInPage',
    'serveDingTalkAuthCode',
    'serveDingTalkSignIn',
  ]);
  await expect(create()).rejects.toThrow('"dingtalk-accounts" is in use');
  await expect(create({ storeName: '../up' })).rejects.toThrow('storeName may hold only');
  await expect(create({ clientID: 'x' })).rejects.toThrow('clientID: is not a setting');

  const seen = await client.evaluateHandle((each) => {
    const counts: number[] = [];
    each.watchAccounts((accounts) => counts.push(accounts.length));
    return counts;
  });
  const [login, signingIn] = [app.waitForEvent('window'), client.evaluate((each) => each.signIn())];
  await answerLogin(await login, 'Lin Xiaoyu');
  const { id } = await signingIn;

  const used = await client.evaluate(async (each, accountId) => {
    each.recheck();
    await each.refreshProfile(accountId);
    const codeOf = (call: Promise<unknown>) => call.catch((error) => error.code);
    return {
      token: await each.getAccessToken(accountId),
      accounts: each.listAccounts(),
      storage: each.getStorageStatus(),
      failures: [
        await codeOf(each.getAccessToken('nobody')),
        await codeOf(each.getIdToken(accountId)),
        await codeOf(each.request(accountId, { path: 'no-slash' })),
        await codeOf(each.signIn({ signal: AbortSignal.abort() })),
        await codeOf(each.signIn({ timeoutMs: 1 })),
        await codeOf(each.signIn({ method: 'qr' } as never)),
        await codeOf(each.signIn({ method: 'pigeon' } as never)),
      ],
    };
  }, id);
  expect(used).toMatchObject({
    accounts: [{ id, status: 'signed-in', profile: { nick: '林晓雨 Lin Xiaoyu' } }],
    storage: 'saved',
    failures: [
      'unknown-account',
      'no-id-token',
      'invalid-argument',
      'cancelled',
      'sign-in-timeout',
      'invalid-argument',
      'invalid-argument',
    ],
  });
  const headers = { 'x-acs-dingtalk-access-token': used.token };
  expect((await fetch(simulator.url + PROFILE_PATH, { headers })).status).toBe(200);

  simulator.advanceClock(7200);
  const reply = client.evaluate((each, call) => each.request(call.id, call), {
    id,
    path: PROFILE_PATH,
  });
  expect(await reply).toMatchObject({ mobile: '13800138000' });
  expect(grants(simulator, 'refresh_token')).toHaveLength(1);

  await client.evaluate((each, accountId) => each.signOut(accountId), id);
  await expect.poll(async () => (await seen.jsonValue()).join('')).toMatch(/10+$/);
  await client.evaluate((each) => each.close());
  expect(await (await create()).evaluate((each) => each.listAccounts())).toEqual([]);
});
