import { signInAs } from '../../library/playwright.ts';
import type { Fault } from '../../simulator/index.ts';
import {
  authorise,
  button,
  expect,
  expectProblem,
  heading,
  readClipboard,
  SIGN_IN,
  test,
} from '../support/desktop.ts';
import { grants, PROFILE_PATH, requestsTo, TOKEN_PATH } from '../support/protocol.ts';
import { closedUrl, serveWithBadCertificate } from '../support/servers.ts';

type Case = [fault: Fault, code: string, says: string];

const AT_EXCHANGE: Case[] = [
  ['wrong-secret', 'wrong-credentials', 'copy both again'],
  ['bad-code', 'code-rejected', 'expired or was already used'],
  ['missing-body', 'malformed-request', 'Missingbody'],
  ['ip-not-allowed', 'ip-not-allowed', 'IP allow-list'],
  ['flood-ban', 'flood-ban', 'five minutes'],
  ['server-error', 'server-fault', 'unknownError'],
  ['empty-server-error', 'server-fault', '503'],
  ['html', 'unexpected-reply', 'a web page'],
  ['redirect', 'unexpected-reply', 'redirect'],
  ['oversized', 'reply-too-large', 'too large'],
  ['lose-reply', 'unreachable', 'connection'],
  ['hang', 'timeout', 'took too long'],
];

const AT_PROFILE: Case[] = [
  ['bad-access-token', 'access-token-rejected', 'even after renewing it'],
  ['missing-access-token', 'malformed-request', 'a part missing'],
  ['consent-withdrawn', 'access-denied', 'consent'],
];

test('each failure of the exchange is explained, and no code is sent twice', async ({
  launch,
  simulator,
}) => {
  test.slow();
  const { page } = await launch();
  for (const [fault, code, says] of AT_EXCHANGE) {
    simulator.fail(TOKEN_PATH, fault);
    await authorise(page);
    await expectProblem(page, code, says);
  }
  expect(grants(simulator, 'authorization_code')).toHaveLength(AT_EXCHANGE.length);
  expect(requestsTo(simulator, '/elsewhere')).toEqual([]);
});

test('each failure of the profile is explained, and needs no second scan', async ({
  launch,
  simulator,
}) => {
  simulator.configure({ permissions: [] });
  const { page } = await launch();
  await authorise(page);
  await expectProblem(page, 'missing-permission', 'lacks permission: Contact.User.Read');
  for (const [fault, code, says] of AT_PROFILE) {
    simulator.fail(PROFILE_PATH, fault, 2);
    await button(page, 'Try again').click();
    await expectProblem(page, code, says);
  }
  simulator.clearFaults();
  simulator.configure({ permissions: ['Contact.User.Read'] });
  await button(page, 'Try again').click();
  await expect(heading(page)).toContainText('Lin Xiaoyu');
  expect(grants(simulator, 'authorization_code')).toHaveLength(1);
});

test('a profile that loads while its person signs in again does not sign them out', async ({
  launch,
  simulator,
}) => {
  simulator.configure({ permissions: [] });
  const { page } = await launch();
  await authorise(page);
  await expectProblem(page, 'missing-permission');
  await button(page, SIGN_IN).click();
  simulator.configure({ permissions: ['Contact.User.Read'] });
  await page.evaluate(`dingtalkSignIn.send('online')`);
  await expect.poll(() => requestsTo(simulator, PROFILE_PATH).length).toBe(2);
  await signInAs(page, 'Lin Xiaoyu');
  await expect(heading(page)).toContainText('Lin Xiaoyu');
});

test('saved data is deleted only when DingTalk says that it is no longer true', async ({
  launch,
  simulator,
}) => {
  const first = await launch();
  await authorise(first.page);
  await first.page.getByText('QS-0042').waitFor();
  await first.app.close();

  simulator.fail('/topapi/user/getbyunionid', 'oapi-quota');
  const { page } = await launch();
  const expectKept = async (note: string) => {
    await expect(page.getByRole('note')).toContainText(note);
    await expect(page.getByRole('main')).toContainText(/Qingshan Tech.*研发部.*QS-0042/);
  };
  await expectKept('monthly quota');
  for (const [path, fault, note] of [
    ['/topapi/v2/department/get', { status: 200, body: { errcode: 777 } }, '777'],
    ['/topapi/v2/user/get', 'oapi-app-disabled', 'disabled this app'],
    ['/topapi/v2/user/get', 'unknown-code', 'Simulator.NewFault'],
  ] as const) {
    simulator.fail(path, fault);
    await page.reload();
    await expectKept(note);
  }
  expect(requestsTo(simulator, '/v1.0/contact/organizations/authInfos')).toHaveLength(1);

  simulator.configure({ leavers: ['manager0101'] });
  await page.reload();
  await expect(page.getByRole('note')).toContainText('not in the organisation');
  await expect(page.getByText('QS-0042')).toBeHidden();

  simulator.configure({ permissions: [] });
  await page.reload();
  await expectProblem(page, 'missing-permission', 'consent has been withdrawn');
});

test('an unknown code shows its message and request id, to be copied', async ({
  launch,
  simulator,
}) => {
  const body = { Code: 'New.Fault', Message: '<b>新错误</b>', RequestId: 'REQUEST-1' };
  simulator.fail(TOKEN_PATH, { status: 400, body });
  const { app, page } = await launch();
  await authorise(page);
  await button(page, 'Copy').click();
  for (const text of Object.values(body)) {
    await expect(page.getByRole('alert').getByText(text)).toBeVisible();
    await expect.poll(() => readClipboard(app)).toContain(text);
  }
});

test('faults that show only on DingTalk’s page are explained', async ({ launch, simulator }) => {
  const { page } = await launch();
  simulator.configure({ redirectUris: [] });
  await button(page, SIGN_IN).click();
  await expectProblem(page, 'app-not-found', 'that a version is published');
  simulator.configure({ redirectUris: ['https://other.example/'] });
  await button(page, SIGN_IN).click();
  await expectProblem(page, 'redirect-not-registered', 'Security settings');
  simulator.fail('/oauth2/auth', 'server-error');
  await button(page, SIGN_IN).click();
  await expectProblem(page, 'server-fault');
});

test('a name that does not resolve is explained', async ({ launch }) => {
  const { page } = await launch({ apiUrl: 'https://api.example.invalid' });
  await authorise(page);
  await expectProblem(page, 'dns', 'api.example.invalid');
});

test('an API host with a bad certificate is sent nothing', async ({ launch, keep }) => {
  const impostor = await keep(serveWithBadCertificate());
  const { page } = await launch({ apiUrl: impostor.url });
  await authorise(page);
  await expectProblem(page, 'certificate');
  expect(impostor.requests).toEqual([]);
});

test('a proxy that is down is explained', async ({ launch }) => {
  const switches = [`--proxy-server=${await closedUrl()}`];
  const { page } = await launch({ apiUrl: 'https://api.example.invalid' }, { switches });
  await authorise(page);
  await expectProblem(page, 'proxy', 'proxy settings');
});

test('being offline is explained', async ({ launch }) => {
  const { app, page } = await launch();
  await button(page, SIGN_IN).waitFor();
  // Loopback never goes offline, so Chromium's error has to be staged.
  await app.evaluate(({ net }) => {
    const { request } = net;
    net.request = (options) =>
      Object.assign(request(options), {
        end(this: Electron.ClientRequest) {
          this.emit('error', new Error('net::ERR_INTERNET_DISCONNECTED'));
          return this;
        },
      });
  });
  await authorise(page);
  await expectProblem(page, 'offline', 'no network connection');
});

test('a main process that gives no state is explained, not left as a blank window', async ({
  launch,
}) => {
  const { app, page } = await launch();
  await heading(page).waitFor();
  const window = await app.browserWindow(page);
  await window.evaluate(({ webContents }) => webContents.ipc.removeHandler('intent:getState'));
  await page.reload();
  await expectProblem(page, 'internal');
});
