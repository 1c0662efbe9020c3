import { execFileSync, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { ensureDebianPackages } from '../../scripts/testing/debian-packages.ts';
import { environmentFor } from '../../scripts/testing/drive-app.ts';
import { startUntil } from '../../scripts/testing/processes.ts';
import { issue } from '../support/certificates.ts';
import { authorise, button, expect, expectProblem, signIn, test } from '../support/desktop.ts';
import { writeSigningKey } from '../support/keys.ts';
import { installFromRegistry, packTarball } from '../support/npm.ts';
import { readLog } from '../support/processes.ts';
import { apiFor, CHEN, LIN, obtainCode } from '../support/protocol.ts';
import { installCertificates } from '../support/user-store.ts';
import { BROKER_HOST, freePort, startNginx } from './company-network.ts';

const UNIT = 'deploy/dingtalk-signin-broker.service';
const LISTENING = /listening on (\S+)\n/;

/** Like systemd's dynamic users, this one is not in /etc/passwd and has no home. */
const serviceUser = process.getuid?.() === 0 ? { uid: 61_234, gid: 61_234 } : {};

test.beforeAll(() => ensureDebianPackages(['nginx', 'systemd', 'prometheus']));

test('systemd accepts the service file, and rates it as hardened', () => {
  const verified = spawnSync('systemd-analyze', ['verify', UNIT], { encoding: 'utf8' });
  expect([verified.status, verified.stdout + verified.stderr]).toEqual([0, '']);
  execFileSync('systemd-analyze', ['security', '--offline=true', '--threshold=20', UNIT]);
});

test('started as the service file says, behind nginx under a path, the log says who, from where and why', async ({
  folder,
  simulator,
  launch,
  keep,
}) => {
  const [prefix, credentials] = [path.join(folder, 'prefix'), path.join(folder, 'credentials')];
  fs.chmodSync(folder, 0o755);
  fs.mkdirSync(credentials);
  installFromRegistry(folder, ['--global', `--prefix=${prefix}`, packTarball(folder)]);
  const [port, brokerPort, metricsPort] = [await freePort(), await freePort(), await freePort()];
  const brokerUrl = `https://127.0.0.1:${port}/dingtalk`;
  const { clientId, clientSecret } = simulator.settings;

  const guide = /```sh\n(DINGTALK_CLIENT_ID=.*?)```/s.exec(
    fs.readFileSync('docs/deployment.md', 'utf8'),
  )![1];
  const lines = [
    guide
      .replace(/dingx+/, clientId)
      .replace(/dingy+/, 'ding0qingshan')
      .replace(/https:\S+/, brokerUrl),
    ...['API_URL', 'OAPI_URL'].map((name) => `DINGTALK_${name}=${simulator.url}`),
    `DINGTALK_BROKER_PORT=${brokerPort}\nDINGTALK_BROKER_METRICS_PORT=${metricsPort}`,
  ];
  fs.writeFileSync(path.join(credentials, 'broker.env'), lines.join('\n'));
  fs.writeFileSync(path.join(credentials, 'client-secret'), `${clientSecret}\n`);
  writeSigningKey(credentials, 'signing-key.pem');

  const unit = fs.readFileSync(UNIT, 'utf8').replaceAll('\\\n', ' ');
  const loaded = [...unit.matchAll(/^LoadCredential=(.*):/gm)].map(([, name]) => name);
  expect(fs.readdirSync(credentials)).toEqual(loaded);
  const [command, ...args] = /^ExecStart=(.*)/m
    .exec(unit)![1]
    .replaceAll('${CREDENTIALS_DIRECTORY}', credentials)
    .split(/\s+/);
  const env = { PATH: `${prefix}/bin:${path.dirname(process.execPath)}`, LANG: 'C.UTF-8' };
  const broker = await keep(
    startUntil(command, args, LISTENING, { ...serviceUser, env, cwd: '/' }),
  );

  const root = await issue('Qingshan Root');
  const identity = await issue(BROKER_HOST, root, ['127.0.0.1']);
  const brokers = [broker.match, `http://127.0.0.1:${await freePort()}`];
  await keep(
    startNginx(path.join(folder, 'nginx'), {
      port,
      identity,
      brokers,
      dingtalk: simulator.url,
      location: '/dingtalk/',
    }),
  );

  const environment = installCertificates(path.join(folder, 'home'), root);
  const { page } = await launch({ clientSecret: '', brokerUrl }, { environment });
  await signIn(page, 'Lin Xiaoyu');
  simulator.configure({ disabledMembers: ['staff0102'] });
  await button(page, 'Add account').click();
  await authorise(page, 'Chen Hao');
  await expectProblem(page, 'not-a-member');
  const requestId = await page.locator('dt:text("Request ID") + dd').textContent();

  const common = {
    time: expect.stringMatching(/^20.*Z$/),
    event: 'sign-in',
    corpId: 'ding0qingshan',
    address: '127.0.0.1',
  };
  expect(readLog(broker.output())).toMatchObject([
    { event: 'self-check', outcome: 'succeeded' },
    { ...common, outcome: 'succeeded', unionId: LIN.unionId, userid: 'manager0101' },
    { ...common, outcome: 'refused', reason: 'not-a-member', unionId: CHEN.unionId, requestId },
  ]);

  await test.step('promtool accepts the metrics', async () => {
    const input = await (await fetch(`http://127.0.0.1:${metricsPort}/metrics`)).text();
    expect(input).toContain(
      'requests_total{event="sign-in",outcome="refused",reason="not-a-member"} 1',
    );
    expect(input).toContain('calls_total{api="/v1.0/oauth2/userAccessToken",result="ok"} 2');
    expect(input).toContain('queue_wait_seconds_count 2');
    expect((await fetch(`${broker.match}/metrics`)).status).toBe(404);
    execFileSync('promtool', ['check', 'metrics'], { input });
  });
  expect(await broker.stop()).toBe(0);
});

test('the Dockerfile’s files and commands work for an ordinary user, outside a container', async ({
  folder,
  simulator,
  keep,
}) => {
  const dockerfile = fs.readFileSync('deploy/Dockerfile', 'utf8');
  const linesOf = (word: string) =>
    [...dockerfile.matchAll(new RegExp(`^${word} (.*)`, 'gm'))].map(([, rest]) => rest);
  for (const [from, to] of linesOf('COPY').map((line) => line.split(' '))) {
    fs.cpSync(from, path.join(folder, to, to.endsWith('/') ? from : ''), { recursive: true });
  }
  fs.chmodSync(folder, 0o755);
  const uid = Number(linesOf('USER')[0]);
  expect(uid).toBeGreaterThan(0);

  // The image listens on every address, and a test may use only loopback.
  expect(linesOf('ENV')).toEqual(['DINGTALK_BROKER_HOST=0.0.0.0']);
  const environment = {
    DINGTALK_BROKER_HOST: '127.0.0.1',
    DINGTALK_BROKER_PORT: `${await freePort()}`,
  };
  const options = {
    ...(serviceUser.uid && { uid }),
    cwd: folder,
    env: environmentFor({ settings: simulator.settings, environment }),
  };
  const [command, ...args] = JSON.parse(linesOf('ENTRYPOINT')[0]);
  const [probe, ...probeArgs] = JSON.parse(linesOf('HEALTHCHECK CMD')[0]);
  const broker = await keep(startUntil(command, args, LISTENING, options));
  await apiFor({ ...simulator.settings, brokerUrl: broker.match }).exchangeCode(
    await obtainCode(simulator.settings),
  );
  expect(spawnSync(probe, probeArgs, options).status).toBe(0);
  expect(await broker.stop()).toBe(0);
  expect(spawnSync(probe, probeArgs, options).status).toBe(1);
});
