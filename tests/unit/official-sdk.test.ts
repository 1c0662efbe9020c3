import { createRequire } from 'node:module';
import { afterEach, beforeEach, expect, test } from 'vitest';
import { startSimulator, type Simulator } from '../../simulator/index.ts';
import { apiFor, LIN, obtainCode } from '../support/protocol.ts';

// The package's index loads well over a hundred APIs.
const require = createRequire(import.meta.url);
const oauth = require('@alicloud/dingtalk/dist/oauth2_1_0/client.js');
const contact = require('@alicloud/dingtalk/dist/contact_1_0/client.js');

let simulator: Simulator;
beforeEach(async () => void (simulator = await startSimulator()));
afterEach(() => simulator.close());

function connect(api: typeof oauth) {
  return new api.default({ protocol: 'http', endpoint: new URL(simulator.url).host });
}

async function sdkGrant(grant: object) {
  const { clientId, clientSecret } = simulator.settings;
  const request = new oauth.GetUserTokenRequest({ clientId, clientSecret, ...grant });
  return (await connect(oauth).getUserToken(request)).body;
}

const sdkExchange = (code: string) => sdkGrant({ grantType: 'authorization_code', code });
const sdkRefresh = (refreshToken: string) => sdkGrant({ grantType: 'refresh_token', refreshToken });

async function sdkProfile(xAcsDingtalkAccessToken: string) {
  const headers = new contact.GetUserHeaders({ xAcsDingtalkAccessToken });
  return (await connect(contact).getUserWithOptions('me', headers, {})).body;
}

test('the official SDK exchanges, refreshes and reads the profile', async () => {
  const settings = { ...simulator.settings, scope: 'openid corpid' };
  const first = await sdkExchange(await obtainCode(settings, LIN, 'ding0qingshan'));
  expect(first).toMatchObject({ expireIn: 7200, corpId: 'ding0qingshan' });
  const second = await sdkRefresh(first.refreshToken);
  expect(second.refreshToken).not.toBe(first.refreshToken);
  expect(await sdkProfile(second.accessToken)).toMatchObject({
    unionId: LIN.unionId,
    openId: LIN.openId,
    nick: LIN.nick,
    mobile: '13800138000',
    stateCode: '86',
  });
});

test('the official SDK parses the errors of one-use codes, rotation, expiry and permissions', async () => {
  const failsWith = (call: Promise<unknown>, code: string, data: object = { statusCode: 400 }) =>
    expect(call).rejects.toMatchObject({ code, data: { ...data, requestid: expect.any(String) } });

  const code = await obtainCode(simulator.settings);
  const wrongSecret = { grantType: 'authorization_code', code, clientSecret: 'wrong' };
  await failsWith(sdkGrant(wrongSecret), 'invalidParameter.idOrSecret.notFound');
  const { accessToken, refreshToken } = await sdkExchange(code);
  await failsWith(sdkExchange(code), 'invalidParameter.authCode.notFound');
  const renewed = await sdkRefresh(refreshToken);
  await failsWith(sdkRefresh(refreshToken), 'invalidParameter.authCode.notFound');

  simulator.configure({ permissions: [] });
  await failsWith(sdkProfile(accessToken), 'Forbidden.AccessDenied.AccessTokenPermissionDenied', {
    statusCode: 403,
    accessdenieddetail: { requiredScopes: ['Contact.User.Read'] },
  });
  simulator.advanceClock(7200);
  await failsWith(sdkProfile(accessToken), 'InvalidAuthentication');
  simulator.advanceClock(30 * 24 * 3600);
  await failsWith(sdkRefresh(renewed.refreshToken), 'invalidParameter.authCode.notFound');
});

test('our requests agree with the SDK’s in method, path, token header and body', async () => {
  const { clientId, clientSecret } = simulator.settings;
  const ours = apiFor(simulator.settings);
  const caller = { accessToken: 'token', unionId: 'nobody' };
  const appToken = new oauth.GetAccessTokenRequest({ appKey: clientId, appSecret: clientSecret });
  const corpToken = new oauth.GetTokenRequest({
    clientId,
    clientSecret,
    grantType: 'client_credentials',
  });
  const pairs = [
    [() => ours.exchangeCode('code'), () => sdkExchange('code')],
    [() => ours.refreshTokens('token'), () => sdkRefresh('token')],
    [() => ours.readProfile('token'), () => sdkProfile('token')],
    [() => ours.readWorkProfile(caller), () => connect(oauth).getAccessToken(appToken)],
    [
      () => ours.readWorkProfile({ ...caller, corpId: 'corp' }),
      () => connect(oauth).getToken('corp', corpToken),
    ],
  ];

  async function firstRequestOf(call: () => Promise<unknown>) {
    const before = simulator.requests.length;
    await call().catch(() => undefined);
    const { method, path, query, headers, body } = simulator.requests[before];
    const token = headers['x-acs-dingtalk-access-token'];
    return { method, path, query, token, body: body && JSON.parse(body) };
  }
  for (const [ourCall, theirCall] of pairs) {
    expect(await firstRequestOf(ourCall)).toEqual(await firstRequestOf(theirCall));
  }
});

test('a form body is refused, as DingTalk refuses it', async () => {
  const request = { method: 'POST', body: new URLSearchParams({ code: 'code' }) };
  const reply = await fetch(`${simulator.url}/v1.0/oauth2/userAccessToken`, request);
  expect([reply.status, (await reply.json()).code]).toEqual([400, 'Missingbody']);
});
