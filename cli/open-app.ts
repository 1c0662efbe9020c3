import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { findElectron, hasDisplay, sandboxSwitches } from './find-electron.ts';

/** Runs the app in Electron, and resolves with its exit code. */
export async function openApp(appFolder: string, switches: readonly string[]): Promise<number> {
  if (!hasDisplay() && !switches.some((each) => each.startsWith('--ozone-platform'))) {
    throw new Error('There is no display to open the app on. Use a desktop session, or xvfb-run.');
  }
  const { executable } = await findElectron();
  const child = spawn(executable, [appFolder, ...sandboxSwitches(), ...switches], {
    stdio: 'inherit',
    // Editors built on Electron set this in their terminals, and it would start plain Node.
    env: { ...process.env, ELECTRON_RUN_AS_NODE: undefined },
  });
  process.on('SIGTERM', () => child.kill());
  process.on('SIGINT', () => child.kill());
  const [code] = (await once(child, 'exit')) as [number | null];
  return code ?? 1;
}
