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
