import https from 'node:https';
import { connect } from 'node:net';
import createConnector from '@logto/connector-dingtalk-web';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { startSimulator, type Simulator } from '../../simulator/index.ts';
import { agreeAt, apiFor, LIN, obtainCode } from '../support/protocol.ts';

let simulator: Simulator;
beforeEach(async () => void (simulator = await startSimulator()));
afterEach(() => simulator.close());

test('Logto’s connector signs in, with a host-only entry and an extra scope', async () => {
  // Its addresses are fixed, so its connections are led to the simulator instead.
  vi.spyOn(https.globalAgent, 'createConnection').mockImplementation(() =>
    connect(Number(new URL(simulator.url).port), '127.0.0.1'),
  );
  simulator.configure({ redirectUris: ['https://logto.example'] });
  const config = { ...simulator.settings, scope: 'openid Contact.User.Read' };
  const connector = await createConnector({ getConfig: async () => config });

  const redirectUri = 'https://logto.example:3001/callback/dingtalk';
  const { pathname, search } = new URL(
    await connector.getAuthorizationUri({ state: 's', redirectUri }),
  );
  const callback = new URL(await agreeAt(simulator.url + pathname + search));
  expect(await connector.getUserInfo(Object.fromEntries(callback.searchParams))).toMatchObject({
    id: LIN.unionId,
    name: LIN.nick,
    phone: '8613800138000',
  });
});

test.each([
  ['http://127.0.0.1', 'Choose an account'],
  ['127.0.0.1', 'Choose an account'],
  ['http://127.0.0.1:1/other', 'redirect_uri参数错误'],
  ['http://127.0.0.10', 'redirect_uri参数错误'],
])('a link straight to challenge.htm, with %s registered, shows %s', async (entry, shown) => {
  simulator.configure({ redirectUris: [entry] });
  const { clientId: client_id, redirectUri: redirect_uri } = simulator.settings;
  const query = new URLSearchParams({
    client_id,
    redirect_uri,
    response_type: 'code',
    scope: 'openid',
    prompt: 'consent',
  });
  expect(await (await fetch(`${simulator.url}/oauth2/challenge.htm?${query}`)).text()).toContain(
    shown,
  );
});

test('another developer’s app knows a person by other IDs, which stay the same', async () => {
  const read = async () => {
    const client = apiFor(simulator.thirdPartySettings);
    const grant = await client.exchangeCode(await obtainCode(simulator.thirdPartySettings));
    return client.readProfile(grant.accessToken);
  };
  const { unionId, openId } = await read();
  expect(new Set([unionId, openId, LIN.unionId, LIN.openId]).size).toBe(4);
  expect(await read()).toMatchObject({ unionId, openId });
});
