import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { findElectron } from './electron/find.ts';
import { checkSandbox, sandboxSwitches } from './electron/sandbox.ts';
import { messages } from './locale.ts';

/** This is longer than the app waits for a refresh in progress. */
const QUIT_LIMIT_MS = 20_000;

export function hasDisplay(): boolean {
  return process.platform !== 'linux' || !!(process.env.DISPLAY || process.env.WAYLAND_DISPLAY);
}

/** Runs the app in Electron, and resolves with its exit code. */
export async function openApp(appFolder: string, switches: readonly string[]): Promise<number> {
  if (!hasDisplay() && !switches.some((each) => each.startsWith('--ozone-platform'))) {
    throw new Error(messages.electron.noDisplay);
  }
  const { executable } = await findElectron();
  if (!switches.includes('--no-sandbox')) checkSandbox(executable);
  const child = spawn(executable, [appFolder, ...sandboxSwitches(), ...switches], {
    // Otherwise Ctrl+C would also stop Chromium's network process, in the middle of a refresh.
    detached: true,
    stdio: ['ignore', 'inherit', 'inherit', 'ipc'],
    // Editors built on Electron set this in their terminals, and it would start plain Node.
    env: { ...process.env, ELECTRON_RUN_AS_NODE: undefined },
  });
  // The app quits when the channel closes. On Windows, `kill` would end it with nothing saved.
  const quit = (): void => {
    if (child.connected) child.disconnect();
    setTimeout(() => child.kill('SIGKILL'), QUIT_LIMIT_MS).unref();
  };
  process.on('SIGINT', quit).on('SIGTERM', quit);
  const [code] = (await once(child, 'exit')) as [number | null];
  return code ?? 1;
}
