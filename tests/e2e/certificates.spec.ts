import type { SecureVersion } from 'node:tls';
import type { Page } from '@playwright/test';
import { signInAs } from '../../library/playwright.ts';
import { answerLogin, openWith } from '../../scripts/testing/drive-app.ts';
import { issue } from '../support/certificates.ts';
import {
  authorise,
  button,
  expect,
  expectProblem,
  heading,
  requestCertificate,
  SIGN_IN,
} from '../support/desktop.ts';
import { test as base } from '../support/host-app.ts';
import { PROFILE_PATH } from '../support/protocol.ts';
import { serve, serveTlsRelay } from '../support/servers.ts';
import { installCertificates } from '../support/user-store.ts';

/** A login site that demands a certificate, and a user's store that holds those of the people named. */
type Company = (
  names: string[],
  maxVersion?: SecureVersion,
) => Promise<{ site: Awaited<ReturnType<typeof serveTlsRelay>>; environment: { HOME: string } }>;

const test = base.extend<{ company: Company }>({
  company: ({ simulator, keep, folder }, use) =>
    use(async (names, maxVersion = 'TLSv1.3') => {
      const root = await issue('Qingshan Root');
      const { key, cert } = await issue('login', root, ['127.0.0.1']);
      const tls = { key, cert, ca: root.cert, requestCert: true, maxVersion };
      const site = await keep(serveTlsRelay(simulator.url, tls));
      const people = await Promise.all(names.map((name) => issue(name, root)));
      return { site, environment: installCertificates(folder, root, people) };
    }),
});

test('plain http on an https address is not blamed on a certificate', async ({
  launch,
  simulator,
}) => {
  const { page } = await launch({ loginUrl: simulator.url.replace('http', 'https') });
  await button(page, SIGN_IN).click();
  await expectProblem(page, 'secure-connection', 'ERR_SSL_PROTOCOL_ERROR (-107)');
});

test('a host that a call is redirected to gets no certificate unasked', async ({
  launch,
  simulator,
  keep,
}) => {
  let isReached = false;
  const elsewhere = await keep(serve(() => (isReached = true)));
  const { url: avatarUrl } = await keep(
    serve((_request, response) => response.writeHead(302, { location: elsewhere.url }).end()),
  );
  simulator.fail(PROFILE_PATH, { status: 200, body: { unionId: 'u', avatarUrl } });
  const { app, page } = await launch();
  await authorise(page);
  await expect.poll(() => isReached).toBe(true);

  expect(await requestCertificate(app, 'unrelated.example:443')).toBe(false);
  expect(await requestCertificate(app, elsewhere.host)).toBe(true);
  await expect(page.getByText(`${elsewhere.host} asks for a certificate`)).toBeVisible();
});

test.describe('with the Linux user’s store', () => {
  test.skip(process.platform !== 'linux', 'Elsewhere a test cannot have a store of its own.');

  // The switch makes an older Electron behave as 44 does: a call goes on without a certificate.
  for (const switches of [[], ['--enable-features=OmitCorsClientCert']]) {
    for (const version of ['TLSv1.2', 'TLSv1.3'] as const) {
      test(`a missing client certificate is named, over ${version} ${switches}`, async ({
        launch,
        company,
      }) => {
        const { site, environment } = await company([], version);
        // The server may only hang up, and then the certificate is one of the causes named.
        const code = /^(client-certificate-needed|unreachable)$/;
        for (const [settings, start] of [
          [{ loginUrl: site.url }, (page: Page) => button(page, SIGN_IN).click()],
          [{ apiUrl: site.url }, authorise],
        ] as const) {
          const { app, page } = await launch(settings, { environment, switches });
          await start(page);
          const alert = page.getByRole('alert');
          await expect(alert).toContainText('your own certificate');
          await expect(alert).toContainText(site.host);
          await expect(alert.locator('dd').first()).toHaveText(code);
          await app.close();
        }
      });
    }
  }

  test('a certificate is offered only once it is chosen, at each sign-in', async ({
    launch,
    company,
  }) => {
    const { site, environment } = await company(['Lin Xiaoyu', 'Chen Hao']);
    const { page } = await launch({ loginUrl: site.url }, { environment });

    await button(page, SIGN_IN).click();
    await expect(page.getByRole('radio')).toHaveCount(2);
    await expect(page.getByText(`${site.host} asks for a certificate`)).toBeVisible();
    await button(page, 'Cancel').click();
    await expectProblem(page, 'client-certificate-needed');
    expect([...site.callers]).toEqual([]);

    for (const name of ['Chen Hao', 'Lin Xiaoyu']) {
      site.callers.clear();
      const login = openWith(page, SIGN_IN);
      await page.getByLabel(name).check();
      await button(page, 'Continue').click();
      await answerLogin(await login, name);
      await expect(heading(page)).toContainText(name);
      expect([...site.callers]).toEqual([name]);
      await button(page, 'Sign out').click();
    }
  });

  test('in a host app, a message box asks which certificate to offer', async ({
    launchHost,
    company,
  }) => {
    const { site, environment } = await company(['Lin Xiaoyu', 'Chen Hao']);
    const { app, run } = await launchHost(environment);
    await run(`electron.dialog.showMessageBox = async ({ message, buttons }) => {
        globalThis.asked = message;
        return { response: buttons.findIndex((each) => each.startsWith(choice)) };
      };
      globalThis.client = await library.createDingTalkSignIn({ ...settings, loginUrl: '${site.url}' });`);
    const signInWith = (choice: string) =>
      run(`globalThis.choice = '${choice}'; return client.signIn()`);

    await expect(signInWith('Cancel')).rejects.toThrow('certificate');
    expect(await run('return asked')).toContain(`${site.host} asks for a certificate`);
    expect([...site.callers]).toEqual([]);

    for (const name of ['Chen Hao', 'Lin Xiaoyu']) {
      site.callers.clear();
      await Promise.all([signInWith(name), signInAs(app, name)]);
      expect([...site.callers]).toEqual([name]);
    }
  });
});
