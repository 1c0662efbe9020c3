import { existsSync, mkdirSync, readdirSync } from 'node:fs';
import path from 'node:path';
import type { Page } from '@playwright/test';
import { startSimulator } from '../../simulator/index.ts';
import { answerLogin, openWith, type Launch } from './drive-app.ts';
import { INSTALLERS, type Installed } from './installers.ts';
import { startDetached } from './processes.ts';
import { startVirtualDesktop, withDesktop } from './test-desktop.ts';

const PERSON = 'Lin Xiaoyu';

async function signInAndRestart({ executable }: Installed, launch: Launch): Promise<void> {
  async function run(act?: (page: Page) => Promise<void>): Promise<void> {
    const app = await startDetached(executable, [], launch);
    try {
      const page = await app.attach();
      await act?.(page);
      await page.getByRole('heading', { name: PERSON }).waitFor();
    } finally {
      await app.stop();
    }
  }
  await run(async (page) => answerLogin(await openWith(page, 'Sign in with DingTalk'), PERSON));
  await run();
}

/** For each installer: installs it, signs in to the simulator, restarts, and uninstalls. */
async function tryInstallers(release: string, scratch: string): Promise<void> {
  const otherArch = process.arch === 'arm64' ? /-(x64|x86_64)\./ : /-arm64\./;
  const found = readdirSync(release).flatMap((name) =>
    Object.entries(INSTALLERS)
      .filter(([ending]) => name.endsWith(ending) && !otherArch.test(name))
      .map(([, install]) => ({ name, install })),
  );
  if (found.length === 0) throw new Error(`There is no installer in ${release}.`);

  const simulator = await startSimulator();
  try {
    for (const [index, { name, install }] of found.entries()) {
      const folder = path.join(scratch, `programs ${index}`);
      mkdirSync(folder);
      const installed = install(path.resolve(release, name), folder);
      const userData = path.join(scratch, `user-data ${index}`);
      try {
        await signInAndRestart(installed, {
          userData,
          settings: simulator.settings,
          usesKeychain: true,
        });
      } finally {
        installed.uninstall();
      }
      if (existsSync(installed.executable)) throw new Error(`${name} did not uninstall.`);
      console.log(`${name}: installed, signed in, restarted and uninstalled.`);
    }
  } finally {
    await simulator.close();
  }
}

await withDesktop(startVirtualDesktop, (folder) =>
  tryInstallers(process.argv[2] ?? 'release', folder),
);
