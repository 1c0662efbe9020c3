import { mkdtempSync, rmSync } from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { findElectron } from '../cli/find-electron.ts';
import { ensureDebianPackages } from './debian-packages.ts';
import { startDisplay, startKeyring } from './linux-desktop.ts';

type Stop = () => Promise<void>;

/** Gets Electron and a desktop for it, and names them in `process.env`. */
export default async function startTestDesktop(): Promise<Stop> {
  const { executable, isFallback } = await findElectron();
  process.env.ELECTRON_EXEC_PATH = executable;
  if (isFallback) process.env.ELECTRON_OVERRIDE_DIST_PATH = path.dirname(executable);
  return startVirtualDesktop();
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
