import { setTimeout as delay } from 'node:timers/promises';
import { launchApp } from '../../scripts/testing/drive-app.ts';
import type { Simulator } from '../../simulator/index.ts';
import { authorise } from '../support/desktop.ts';
import * as measure from './measure.ts';

const WARM_UP = 10;
const FRESH_STARTS = 15;
const SIGN_INS = 50;
const API_LATENCY_MS = 100;

async function start(simulator: Simulator, userData: string) {
  simulator.configure({ latencyMs: API_LATENCY_MS });
  const electronApp = await launchApp({ userData, settings: simulator.settings });
  const page = await electronApp.firstWindow();
  await electronApp.evaluate(({ app }, redirectUri) => {
    app.on('web-contents-created', (_event, contents) =>
      contents.on('did-start-navigation', ({ url }) => {
        if (url.startsWith(redirectUri)) Object.assign(globalThis, { redirectedAt: Date.now() });
      }),
    );
  }, simulator.settings.redirectUri);

  async function signInAndOut() {
    await authorise(page);
    await delay(6 * API_LATENCY_MS); // Playwright's own polling would compete with the app.
    await page.getByText('QS-0042').waitFor();
    const redirectedAt = await electronApp.evaluate(() => Reflect.get(globalThis, 'redirectedAt'));
    const took = (await measure.headingPaintedAt(page)) - redirectedAt;
    await page.getByRole('button', { name: 'Sign out' }).click();
    return took - 2 * API_LATENCY_MS;
  }

  return { electronApp, signInAndOut };
}

export async function benchFirstSignIn(simulator: Simulator, userData: string) {
  const overheads = [];
  while (overheads.length < FRESH_STARTS) {
    const { electronApp, signInAndOut } = await start(simulator, userData);
    overheads.push(await signInAndOut());
    await electronApp.close();
  }
  const overhead = measure.median(overheads);
  const result = `${overhead.toFixed(0)} ms more than the two calls`;
  measure.report('First redirect to profile', result);
}

export async function benchSignIn(simulator: Simulator, userData: string) {
  const { electronApp, signInAndOut } = await start(simulator, userData);

  async function memoryAtRest() {
    await delay(15_000);
    return measure.pssMegabytes(electronApp.process().pid!);
  }

  const overheads = [];
  while (overheads.length < WARM_UP) overheads.push(await signInAndOut());
  const before = await memoryAtRest();
  while (overheads.length < WARM_UP + SIGN_INS) overheads.push(await signInAndOut());
  const after = await memoryAtRest();
  await electronApp.close();

  const overhead = measure.median(overheads);
  const result = `${overhead.toFixed(0)} ms more than the two calls`;
  measure.report('Redirect to profile on screen', result);
  measure.reportRatio(`Memory after ${SIGN_INS} more sign-ins`, after, before, 'MB');
}
