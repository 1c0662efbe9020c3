import { spawn, type ChildProcess, type SpawnOptions } from 'node:child_process';
import { once } from 'node:events';
import { chromium, type Page } from '@playwright/test';
import { environmentFor, switchesFor, type Launch } from './drive-app.ts';

export interface Started {
  readonly child: ChildProcess;
  readonly match: string;
  readonly output: () => string;
  /** Resolves with the exit code. On Windows a kill is hard, and leaves none. */
  readonly stop: () => Promise<number | null>;
}

export async function stopProcess(
  child: ChildProcess,
  ask = (): unknown => child.kill(),
): Promise<number | null> {
  if (child.exitCode === null && child.signalCode === null) {
    await Promise.all([once(child, 'exit'), ask()]);
  }
  return child.exitCode;
}

/** Starts a program, and waits until it prints something that matches. */
export function startUntil(
  command: string,
  parameters: readonly string[],
  ready: RegExp,
  options?: SpawnOptions,
): Promise<Started> {
  const child = spawn(command, parameters, { ...options, stdio: ['ignore', 'pipe', 'pipe'] });
  const kill = (): unknown => child.kill();
  process.setMaxListeners(0).once('exit', kill);
  child.once('exit', () => process.off('exit', kill));
  let printed = '';
  return new Promise((resolve, reject) => {
    const listen = (text: string): void => {
      printed += text;
      const match = ready.exec(printed)?.[1];
      if (!match) return;
      resolve({ child, match, output: () => printed, stop: () => stopProcess(child) });
    };
    for (const stream of [child.stdout, child.stderr])
      stream.setEncoding('utf8').on('data', listen);
    child.once('error', reject);
    child.once('exit', () => reject(new Error(`${command} ended early:\n${printed}`)));
  });
}

export async function attachTo(endpoint: string): Promise<Page> {
  const [context] = (await chromium.connectOverCDP(endpoint)).contexts();
  if (!context) throw new Error('The app has no pages.');
  return context.pages()[0] ?? context.waitForEvent('page');
}

/** Quits normally. On Windows, a new encryption key is saved at once only by a normal quit. */
export async function askToQuit(endpoint: string): Promise<void> {
  // The app may be gone before it can answer.
  await chromium
    .connectOverCDP(endpoint)
    .then((browser) => browser.newBrowserCDPSession())
    .then((session) => session.send('Browser.close'))
    .catch(() => undefined);
}

/** Starts an app with no inspector, which a hardened build refuses. Attach to its pages later. */
export async function startDetached(
  command: string,
  parameters: readonly string[],
  launch: Launch,
  options?: SpawnOptions,
): Promise<Started & { readonly attach: () => Promise<Page> }> {
  const started = await startUntil(
    command,
    [...parameters, ...switchesFor(launch), '--remote-debugging-port=0'],
    /DevTools listening on (\S+)\s/,
    { env: environmentFor(launch), ...options },
  );
  const { child, match } = started;
  return {
    ...started,
    attach: () => attachTo(match),
    stop: () => stopProcess(child, () => askToQuit(match)),
  };
}
