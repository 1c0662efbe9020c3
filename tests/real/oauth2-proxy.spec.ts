import { generateKeyPairSync, randomBytes } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { signInAs } from '../../library/playwright.ts';
import { startUntil } from '../../scripts/testing/processes.ts';
import { expect } from '../support/desktop.ts';
import { test } from '../support/host-app.ts';
import { startBrokerProcess } from '../support/processes.ts';
import { closedUrl, relay, serve } from '../support/servers.ts';
import { installFromCondaForge } from './conda-forge.ts';

test('oauth2-proxy, told only the issuer and the client ID, admits a member until they leave', async ({
  host: { app, run },
  simulator,
  folder,
  keep,
}) => {
  installFromCondaForge('oauth2-proxy=7.15.1', path.join(folder, 'conda'));
  const key = path.join(folder, 'key.pem');
  const { privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
  writeFileSync(key, privateKey.export({ type: 'pkcs8', format: 'pem' }));

  const gateway = await keep(
    serve((incoming, response) => {
      incoming.url = incoming.url!.replace('/signin', '');
      relay(incoming, response, broker.url);
    }),
  );
  const issuer = `${gateway.url}/signin`;
  const restricted = { ...simulator.settings, corpId: 'ding0qingshan', requireMember: 'true' };
  const broker = await keep(
    startBrokerProcess(restricted, '--signing-key', key, '--issuer', issuer),
  );

  const api = await keep(
    serve(({ headers }, response) => response.end(headers['x-forwarded-email'])),
  );
  const proxyUrl = await closedUrl();
  const flags = {
    provider: 'oidc',
    'oidc-issuer-url': issuer,
    'client-id': simulator.settings.clientId,
    'skip-jwt-bearer-tokens': true,
    'email-domain': '*',
    upstream: api.url,
    'http-address': new URL(proxyUrl).host,
    // It does not start without these two, but uses them only for its own login page.
    'client-secret': 'unused',
    'cookie-secret': randomBytes(16).toString('hex'),
  };
  const parameters = Object.entries(flags).map(([name, value]) => `--${name}=${value}`);
  await keep(
    startUntil(path.join(folder, 'conda/bin/oauth2-proxy'), parameters, /(Cookie settings)/),
  );
  await expect(() => fetch(`${proxyUrl}/ping`)).toPass();

  simulator.configure({ accessTokenSeconds: 8 });
  const signingIn = run(`globalThis.client = await library.createDingTalkSignIn({
      ...settings, clientSecret: undefined, brokerUrl: '${issuer}',
    });
    globalThis.id = (await client.signIn()).id;`);
  await signInAs(app, 'Lin Xiaoyu');
  await signingIn;

  const callApi = (token: string) =>
    run<[number, string]>(`const headers = { authorization: 'Bearer ${token}' };
      const reply = await electron.net.fetch('${proxyUrl}', { headers, cache: 'no-store' });
      return [reply.status, await reply.text()];`);
  const getIdToken = () => run<string>('return client.getIdToken(id).catch(({ code }) => code)');
  let lastToken = await getIdToken();
  expect(await callApi(lastToken)).toEqual([200, 'lin.xiaoyu@qingshan.example']);
  expect((await callApi('forged'))[0]).toBe(403);

  simulator.configure({ leavers: ['manager0101'] });
  await expect(async () => {
    const token = await getIdToken();
    if (token.includes('.')) lastToken = token;
    expect(token).toBe('not-a-member');
  }).toPass({ timeout: 30_000 });
  await expect.poll(async () => (await callApi(lastToken))[0]).toBe(403);
  expect(await run('return client.listAccounts()[0].status')).toBe('needs-sign-in');
});
