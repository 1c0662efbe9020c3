import { mkdtempSync, rmSync } from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { findElectron } from '../../cli/electron/find.ts';
import { checkSandbox } from '../../cli/electron/sandbox.ts';
import { ensureDebianPackages } from './debian-packages.ts';
import { startDisplay, startKeyring } from './linux-desktop.ts';

type Stop = () => Promise<void>;

/** Gets Electron and a desktop for it, and names them in `process.env`. */
export default async function startTestDesktop(): Promise<Stop> {
  const { folder, executable, isOfficial } = await findElectron();
  checkSandbox(executable);
  process.env.ELECTRON_EXEC_PATH = executable;
  if (!isOfficial) process.env.ELECTRON_OVERRIDE_DIST_PATH = folder;
  return startVirtualDesktop();
}

/** Runs a task with a desktop and a scratch folder, and removes both afterwards. */
export async function withDesktop(
  start: () => Promise<Stop>,
  task: (folder: string) => Promise<void>,
): Promise<void> {
  const stop = await start();
  const folder = mkdtempSync(path.join(os.tmpdir(), 'dingtalk-signin-'));
  try {
    await task(folder);
  } finally {
    await stop();
    rmSync(folder, { recursive: true, force: true, maxRetries: 10 });
  }
}

/** On Linux, a display and a keyring. Other systems use their own. */
export async function startVirtualDesktop(): Promise<Stop> {
  if (process.platform !== 'linux') return () => Promise.resolve();

  ensureDebianPackages();
  const folder = mkdtempSync(path.join(os.tmpdir(), 'dingtalk-signin-keyring-'));
  const services = [await startDisplay(), await startKeyring(folder)];
  Object.assign(process.env, ...services.map(({ environment }) => environment));
  return async () => {
    await Promise.all(services.map((service) => service.stop()));
    rmSync(folder, { recursive: true, force: true });
  };
}
