import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as delay } from 'node:timers/promises';
import { startUntil, stopProcess } from './processes.ts';

export interface Service {
  /** What a program needs in its environment to use the service. */
  readonly environment: Readonly<Record<string, string>>;
  stop(): Promise<unknown>;
}

export async function startDisplay(size = '1280x1024'): Promise<Service> {
  const parameters = ['-displayfd', '1', '-screen', '0', `${size}x24`, '-noreset'];
  const { match, stop } = await startUntil('Xvfb', parameters, /^(\d+)\n/m);
  return {
    environment: { DISPLAY: `:${match}`, WAYLAND_DISPLAY: '', XDG_SESSION_TYPE: 'x11' },
    stop,
  };
}

/** A real GNOME keyring on a bus of its own, kept in `folder`, well away from the person's own. */
export async function startKeyring(
  folder: string,
  { locked = false, user = {} } = {},
): Promise<Service> {
  const runtime = `${folder}/run`;
  spawnSync('mkdir', ['-p', '-m', '700', runtime], user);
  // With no display in here, a locked keyring cannot stop to ask for its password.
  const own = { PATH: process.env.PATH, HOME: folder, XDG_RUNTIME_DIR: runtime };
  const flags = ['--session', '--nofork', '--print-address'];
  const bus = await startUntil('dbus-daemon', flags, /^(unix:.*)\n/m, { ...user, env: own });
  const environment = { DBUS_SESSION_BUS_ADDRESS: bus.match };

  const parameters = ['--foreground', '--components=secrets', ...(locked ? [] : ['--unlock'])];
  const keyring = spawn('gnome-keyring-daemon', parameters, {
    ...user,
    env: { ...own, ...environment },
    stdio: ['pipe', 'ignore', 'ignore'],
  });
  await once(keyring, 'spawn');
  keyring.stdin.on('error', () => undefined).end('scratch');
  const stop = async (): Promise<void> => {
    await stopProcess(keyring);
    await bus.stop();
  };

  const query = [`--bus=${bus.match}`, '--print-reply', '--dest=org.freedesktop.DBus', '/'];
  for (let tries = 0; tries < 200; tries++) {
    const names = spawnSync('dbus-send', [...query, 'org.freedesktop.DBus.ListNames'], user);
    if (String(names.stdout).includes('.secrets"')) return { environment, stop };
    await delay(50);
  }
  await stop();
  throw new Error('gnome-keyring-daemon did not start.');
}
