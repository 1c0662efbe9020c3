import fs from 'node:fs';
import path from 'node:path';
import type { Page } from '@playwright/test';
import { CONDA_VERSION, installFromConda } from '../../cli/electron/conda-fallback.ts';
import { environmentFor } from '../../scripts/testing/drive-app.ts';
import { startKeyring } from '../../scripts/testing/linux-desktop.ts';
import { startDetached } from '../../scripts/testing/processes.ts';
import { readProc } from '../bench/measure.ts';
import {
  button,
  expect,
  expectProblem,
  heading,
  SIGN_IN,
  signIn,
  test,
} from '../support/desktop.ts';
import { packWith } from '../support/packaging.ts';
import { grants } from '../support/protocol.ts';

const NOBODY = 65_534;

/** Root hands the job to another user. Anyone else is an ordinary user already. */
const ordinaryUser = process.getuid?.() === 0 ? { uid: NOBODY, gid: NOBODY } : {};

/** What Linux says about each process that draws a page. */
async function describeRenderers(page: Page) {
  const session = await page.context().browser()!.newBrowserCDPSession();
  const { processInfo } = await session.send('SystemInfo.getProcessInfo');
  const renderers = processInfo.filter(({ type }) => type === 'renderer');
  return renderers.map(({ id }) => readProc(id, 'status')).filter(Boolean);
}

test('packaged on Electron 41, sandboxed, an ordinary user signs in, restarts, refreshes and signs out', async ({
  folder,
  simulator,
  keep,
}) => {
  expect(packWith(await installFromConda(), folder, '{}', 'dir').status).toBe(0);
  const executable = path.join(folder, 'release/linux-unpacked/dingtalk-signin');
  const home = path.join(folder, 'home');
  fs.mkdirSync(home);
  fs.chmodSync(folder, 0o755);
  if (ordinaryUser.uid) fs.chownSync(home, NOBODY, NOBODY);

  const keyring = await keep(startKeyring(home, { user: ordinaryUser }));
  const environment = { ...keyring.environment, HOME: home, XDG_CACHE_HOME: home };
  const launch = { userData: path.join(home, 'data'), settings: simulator.settings, environment };
  async function start() {
    const options = { ...ordinaryUser, cwd: home, env: environmentFor(launch) };
    const app = await keep(startDetached(executable, [], { ...launch, sandbox: true }, options));
    return { app, page: await app.attach() };
  }

  await test.step('a read-only data folder is explained', async () => {
    fs.mkdirSync(launch.userData, 0o555);
    const { app, page } = await start();
    await expectProblem(page, 'data-folder-unwritable', launch.userData);
    await app.stop();
    fs.rmdirSync(launch.userData);
  });

  simulator.configure({ accessTokenSeconds: 10 });
  const first = await start();
  await signIn(first.page);
  expect(await first.page.evaluate('navigator.userAgent')).toContain('Chrome/146.');
  const renderers = await describeRenderers(first.page);
  expect(renderers.length).toBeGreaterThan(0);
  for (const status of renderers) {
    expect(status).toMatch(/^Uid:\t[1-9]/m);
    expect(status).toMatch(/^NSpid:\t\d+\t\d+/m); // It is in a namespace of its own.
    expect(status).toMatch(/^Seccomp:\t2$/m);
  }
  await first.app.stop();

  const { page } = await start();
  await expect(heading(page)).toContainText('Lin Xiaoyu');
  const refreshes = () => grants(simulator, 'refresh_token').map((each) => each.refreshToken);
  const before = refreshes().length;
  await expect.poll(() => refreshes().length, { timeout: 30_000 }).toBeGreaterThan(before + 1);
  expect(new Set(refreshes()).size).toBe(refreshes().length);
  await expect(page.getByRole('alert')).toHaveCount(0);
  await page.screenshot({ path: `test-results/packaged-${CONDA_VERSION}.png` });

  await button(page, 'Sign out').click();
  await expect(button(page, SIGN_IN)).toBeVisible();

  // Only got sets this header.
  const calls = simulator.requests.filter((each) => /^\/(v1\.0|topapi)\//.test(each.path));
  expect(new Set(calls.map(({ headers }) => headers['user-agent']))).toEqual(
    new Set(['dingtalk-signin']),
  );
});
