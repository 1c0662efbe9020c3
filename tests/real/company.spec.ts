import path from 'node:path';
import { ensureDebianPackages } from '../../scripts/testing/debian-packages.ts';
import { answerLogin, openWith } from '../../scripts/testing/drive-app.ts';
import { issue } from '../support/certificates.ts';
import {
  button,
  expect,
  expectProblem,
  heading,
  SIGN_IN,
  sleepAndWake,
  test,
} from '../support/desktop.ts';
import { answerPrompt, USER } from '../support/passwords.ts';
import { startBrokerProcess } from '../support/processes.ts';
import { grants } from '../support/protocol.ts';
import { installCertificates } from '../support/user-store.ts';
import { BROKER_HOST, DINGTALK_HOST, freePort, startNginx, startSquid } from './company-network.ts';

test.beforeAll(() => ensureDebianPackages(['squid', 'nginx']));

test('behind Squid, nginx and two brokers, a person signs in, restarts, refreshes and signs out', async ({
  launch,
  simulator,
  keep,
  folder,
}) => {
  const root = await issue('Qingshan Root');
  const identity = await issue(BROKER_HOST, root, [BROKER_HOST, DINGTALK_HOST]);
  const replicas = [
    await keep(startBrokerProcess(simulator.settings, '--trust-proxy')),
    await keep(startBrokerProcess(simulator.settings, '--trust-proxy')),
  ];
  const port = await freePort();
  const brokers = replicas.map(({ url }) => url);
  const nginx = await keep(
    startNginx(path.join(folder, 'nginx'), { port, identity, brokers, dingtalk: simulator.url }),
  );
  const squid = await keep(startSquid(path.join(folder, 'squid')));

  const dingtalk = `https://${DINGTALK_HOST}:${port}`;
  const brokerUrl = `https://${BROKER_HOST}:${port}`;
  const settings = { clientSecret: '', brokerUrl, loginUrl: dingtalk, apiUrl: dingtalk };
  const start = (environment: Record<string, string>) =>
    launch(settings, { environment, switches: [`--proxy-server=${squid.host}`] });

  await test.step('without the company’s root, the certificate is refused', async () => {
    const { app, page } = await start({ HOME: path.join(folder, 'stranger') });
    await button(page, SIGN_IN).click();
    await answerPrompt(page);
    await expectProblem(page, 'certificate', 'ERR_CERT_AUTHORITY_INVALID');
    await app.close();
  });

  const environment = installCertificates(path.join(folder, 'home'), root);
  await test.step('signing in', async () => {
    const { app, page } = await start(environment);
    const login = openWith(page, SIGN_IN);
    await answerPrompt(page, { password: 'wrong' });
    await expect(page.getByRole('alert')).toContainText('not accepted');
    await answerPrompt(page, { remember: true });
    await answerLogin(await login, 'Lin Xiaoyu');
    await expect(page.getByText('QS-0042')).toBeVisible();
    await app.close();
  });

  const { app, page } = await start(environment);
  await expect(heading(page)).toContainText('Lin Xiaoyu');
  const refreshes = () => nginx.log().match(/^\/v1\/refresh .* 200$/gm) ?? [];
  await test.step('refreshing, on both replicas and then on the one that is left', async () => {
    for (const count of [1, 2, 3, 4]) {
      if (count === 3) await replicas[0].stop();
      await sleepAndWake(app, 3);
      await expect.poll(refreshes).toHaveLength(count);
      await page.reload();
    }
    for (const url of brokers) expect(nginx.log()).toContain(`${new URL(url).host} 200`);
    await expect(page.getByRole('alert')).toHaveCount(0);
  });

  await button(page, 'Sign out').click();
  await expect(button(page, SIGN_IN)).toBeVisible();
  await app.close();
  expect(grants(simulator, 'authorization_code')).toHaveLength(1);
  expect(new Set(grants(simulator, 'refresh_token').map((each) => each.refreshToken)).size).toBe(4);
  for (const host of [BROKER_HOST, DINGTALK_HOST]) {
    await expect.poll(squid.log).toContain(`CONNECT ${host}:${port} ${USER}`);
  }
});
