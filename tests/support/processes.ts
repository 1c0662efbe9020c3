import { spawn, type ChildProcess, type SpawnOptions } from 'node:child_process';
import { once } from 'node:events';
import { chromium } from '@playwright/test';
import { environmentFor, switchesFor, type Launch } from '../../scripts/drive-app.ts';

/** Starts a program, and waits until it prints something that matches. */
export function startUntil(command: string, args: string[], ready: RegExp, options?: SpawnOptions) {
  const child = spawn(command, args, { ...options, stdio: ['ignore', 'pipe', 'pipe'] });
  let printed = '';
  const stop = async () => {
    if (child.exitCode === null && child.signalCode === null && child.kill()) {
      await once(child, 'exit');
    }
    return child.exitCode;
  };
  type Started = { child: ChildProcess; match: string; output: () => string; stop: typeof stop };
  return new Promise<Started>((resolve, reject) => {
    const listen = (chunk: Buffer) => {
      printed += chunk;
      const match = ready.exec(printed)?.[1];
      if (match) resolve({ child, match, output: () => printed, stop });
    };
    child.stdout!.on('data', listen);
    child.stderr!.on('data', listen);
    child.once('error', reject);
    child.once('exit', () => reject(new Error(`${command} ended early:\n${printed}`)));
  });
}

export async function startBrokerProcess(settings: Launch['settings'], ...flags: string[]) {
  const args = ['dist/cli.js', 'broker', '--port', '0', ...flags];
  const env = environmentFor({ settings });
  const started = await startUntil(process.execPath, args, /listening on (\S+)\n/, { env });
  return { ...started, url: started.match };
}

/** Starts an app with no inspector, which a hardened build refuses. Attach to its pages later. */
export async function startDetached(command: string, args: string[], launch: Launch, cwd?: string) {
  const started = await startUntil(
    command,
    [...args, ...switchesFor(launch), '--remote-debugging-port=0'],
    /DevTools listening on (\S+)\s/,
    { env: environmentFor(launch), cwd },
  );
  const attach = async () => {
    const [context] = (await chromium.connectOverCDP(started.match)).contexts();
    return context.pages()[0] ?? (await context.waitForEvent('page'));
  };
  return { ...started, attach };
}

/** Runs the command with no display and no Electron. `onLink` gets a login link that it prints. */
export async function runCommand(
  args: string[],
  launch: Pick<Launch, 'settings' | 'environment'>,
  onLink?: (url: string) => unknown,
) {
  const bare = {
    DISPLAY: '',
    ELECTRON_OVERRIDE_DIST_PATH: 'nowhere',
    BROWSER: 'no-such-browser',
    LC_ALL: 'en_US',
  };
  const env = environmentFor({ ...launch, environment: { ...bare, ...launch.environment } });
  const child = spawn(process.execPath, ['dist/cli.js', ...args], { env });
  const output = { stdout: '', stderr: '' };
  child.stdout.setEncoding('utf8').on('data', (text) => (output.stdout += text));
  child.stderr.setEncoding('utf8').on('data', (text) => {
    output.stderr += text;
    const link = /^http\S+/m.exec(text)?.[0];
    if (link) onLink?.(link);
  });
  const [status] = await once(child, 'close');
  return { status, ...output };
}
