import { spawn, spawnSync, type ChildProcess, type SpawnOptions } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as delay } from 'node:timers/promises';

export interface Service {
  /** What a program needs in its environment to use the service. */
  readonly environment: Readonly<Record<string, string>>;
  stop(): Promise<void>;
}

async function stopProcess(child: ChildProcess): Promise<void> {
  if (child.exitCode === null && child.kill()) await once(child, 'exit');
}

/** Starts a server that prints its address when it is ready. */
function startServer(
  command: string,
  parameters: readonly string[],
  options?: SpawnOptions,
): Promise<{ child: ChildProcess; address: string }> {
  const child = spawn(command, parameters, { ...options, stdio: ['ignore', 'pipe', 'ignore'] });
  process.once('exit', () => child.kill());
  return new Promise((resolve, reject) => {
    const fail = (): void => reject(new Error(`${command} did not start. Is it installed?`));
    child.once('error', fail).once('exit', fail);
    child.stdout.once('data', (line) => resolve({ child, address: String(line).trim() }));
  });
}

export async function startDisplay(size = '1280x1024'): Promise<Service> {
  const parameters = ['-displayfd', '1', '-screen', '0', `${size}x24`, '-noreset'];
  const { child, address } = await startServer('Xvfb', parameters);
  return {
    environment: { DISPLAY: `:${address}`, WAYLAND_DISPLAY: '', XDG_SESSION_TYPE: 'x11' },
    stop: () => stopProcess(child),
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
  const bus = await startServer('dbus-daemon', ['--session', '--nofork', '--print-address'], {
    ...user,
    env: own,
  });
  const environment = { DBUS_SESSION_BUS_ADDRESS: bus.address };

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
    await stopProcess(bus.child);
  };

  const query = [`--bus=${bus.address}`, '--print-reply', '--dest=org.freedesktop.DBus', '/'];
  for (let tries = 0; tries < 200; tries++) {
    const names = spawnSync('dbus-send', [...query, 'org.freedesktop.DBus.ListNames'], user);
    if (String(names.stdout).includes('.secrets"')) return { environment, stop };
    await delay(50);
  }
  await stop();
  throw new Error('gnome-keyring-daemon did not start.');
}
