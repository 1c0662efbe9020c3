import fs from 'node:fs';
import { request as httpRequest } from 'node:http';
import { createServer } from 'node:net';
import path from 'node:path';
import {
  authorise,
  button,
  expect,
  expectProblem,
  heading,
  hurry,
  signIn,
  sleepAndWake,
  test,
} from '../support/desktop.ts';
import { grants, PROFILE_PATH, requestsTo, TOKEN_PATH } from '../support/protocol.ts';
import { listen, serve } from '../support/servers.ts';
import { readVault } from '../support/vault-file.ts';

const MEMBER_PATH = '/topapi/v2/user/get';

test('odd headers on any reply cost nothing', async ({ launch, simulator, userData }) => {
  for (const each of [
    '/oauth2/challenge.htm',
    TOKEN_PATH,
    PROFILE_PATH,
    MEMBER_PATH,
    '/avatar.svg',
  ]) {
    simulator.fail(each, 'odd-headers', Infinity);
  }
  const { app, page } = await launch();
  await signIn(page);
  for (const count of [1, 2]) {
    await sleepAndWake(app, 3);
    const log = () => fs.readFileSync(path.join(userData, 'logs/main.log'), 'utf8');
    await expect.poll(() => log().match(/tokens refreshed/g)).toHaveLength(count);
  }
  await expect(page.getByText('QS-0042')).toBeVisible();
});

test('nor do headers that no proper server would send', async ({ launch, keep, userData }) => {
  const body = JSON.stringify({
    accessToken: 'a',
    refreshToken: 'kept',
    unionId: 'u',
    nick: 'Raw',
  });
  const headers = [
    '网关: 总部',
    'no colon',
    'a b: \x01\x7f',
    '__proto__: x',
    'folded: a\r\n b',
    'content-type: 文本',
  ];
  const raw = `HTTP/1.1 200 好\r\n${headers.join('\r\n')}\r\ncontent-length: ${body.length}\r\nconnection: close\r\n\r\n${body}`;
  const api = await keep(
    listen(
      createServer((socket) =>
        socket.on('error', () => undefined).once('data', () => socket.end(raw)),
      ),
    ),
  );
  const { app, page } = await launch({ apiUrl: api.url });
  await authorise(page);
  await expect(heading(page)).toHaveText('Raw');
  expect(await readVault(app, userData)).toMatchObject({
    accounts: [{ tokens: { refreshToken: 'kept' } }],
  });
});

test('a reply that stalls halfway runs out of time', async ({ launch, keep }) => {
  const api = await keep(serve((_request, response) => response.write('{'.repeat(2000))));
  const { app, page } = await launch({ apiUrl: api.url });
  await hurry(app, [15_000], 2000);
  await authorise(page);
  await expectProblem(page, 'timeout');
});

test('a read whose reply stops midway is repeated', async ({ launch, simulator, keep }) => {
  let reads = 0;
  const api = await keep(
    serve((request, response) => {
      const { method, headers } = request;
      if (request.url === PROFILE_PATH && reads++ === 0) {
        response.writeHead(200, { 'content-length': 9000 });
        return response.write(' '.repeat(4000), () => response.destroy());
      }
      const relayed = httpRequest(simulator.url + request.url, { method, headers }, (reply) =>
        reply.pipe(response.writeHead(reply.statusCode, reply.headers)),
      );
      request.pipe(relayed);
    }),
  );
  const { page, app } = await launch({ apiUrl: api.url });
  await signIn(page);
  expect(reads).toBe(2);
  const log = await app.evaluate(({ app }) => `${app.getPath('userData')}/logs/main.log`);
  await expect.poll(() => fs.readFileSync(log, 'utf8')).toContain('signed in');
  expect(fs.readFileSync(log, 'utf8')).not.toContain('profile not loaded');
});

test('refused reads are repeated, before anyone is told', async ({ launch, simulator }) => {
  simulator.fail(PROFILE_PATH, 'rate-limit');
  simulator.fail('/v1.0/oauth2/accessToken', 'empty-server-error');
  simulator.fail(MEMBER_PATH, 'oapi-rate-limit');
  const { page } = await launch();
  await authorise(page);
  await button(page, 'Sign out').waitFor();
  expect(await page.getByRole('alert').count()).toBe(0);
  await page.getByText('Work profile').waitFor();
  expect(await page.getByText('QS-0042').count()).toBe(1);
  expect(requestsTo(simulator, MEMBER_PATH)).toHaveLength(2);
  expect(grants(simulator, 'authorization_code')).toHaveLength(1);
});

test('an uncaught error is logged, and opens no native box', async ({ launch, userData }) => {
  const { app, page } = await launch();
  const boxes = await app.evaluateHandle(({ dialog }) => {
    const shown: string[] = [];
    dialog.showErrorBox = (title) => void shown.push(title);
    setTimeout(() => {
      throw new RangeError('hunter2');
    });
    return shown;
  });
  await signIn(page);
  expect(await boxes.jsonValue()).toEqual([]);
  const log = fs.readFileSync(path.join(userData, 'logs/main.log'), 'utf8');
  expect(log).toContain('bug: RangeError');
  expect(log).not.toContain('hunter2');
});
