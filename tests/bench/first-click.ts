import path from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { createAuthorizeRequest } from '../../core/dingtalk/authorize.ts';
import type { Launch } from '../../scripts/testing/drive-app.ts';
import type { Simulator } from '../../simulator/index.ts';
import { button, SIGN_IN } from '../support/desktop.ts';
import { settingsFrom } from '../support/protocol.ts';
import * as measure from './measure.ts';
import { start } from './start-up.ts';

const ROUNDS = 15;
const SETTLE_MS = 1500;

/** The page clicks by a timer, so that nothing is attached while the window opens. */
async function clickOnce(launch: Launch) {
  const app = await start(launch);
  const page = await app.attach();
  await button(page, SIGN_IN).evaluate((element: HTMLElement, wait) => {
    setTimeout(() => {
      Object.assign(window, { clickedAt: performance.timeOrigin + performance.now() });
      element.click();
    }, wait);
  }, SETTLE_MS);
  await page.context().browser()!.close();
  await delay(SETTLE_MS + 1500);

  const pages = (await app.attach()).context().pages();
  const login = pages.find((each) => each.url().includes('challenge.htm'))!;
  const paintedAt = await login.evaluate<number>(
    `performance.timeOrigin + performance.getEntriesByName('first-contentful-paint')[0].startTime`,
  );
  const clickedAt = await pages.find((each) => each !== login)!.evaluate<number>('clickedAt');
  await app.stop();
  return paintedAt - clickedAt;
}

export async function benchFirstClick(simulator: Simulator, folder: string) {
  const { settings } = simulator;
  const environment = { LOGIN_PAGE: createAuthorizeRequest(settingsFrom(settings), 'page').url };
  const bare = {
    userData: path.join(folder, 'bare'),
    appFolder: 'tests/bench/bare-login',
    environment,
  };
  const rounds = [];
  for (let round = 0; round <= ROUNDS; round++) {
    rounds.push([
      await clickOnce({ userData: path.join(folder, 'app'), settings }),
      await clickOnce(bare),
    ]);
  }
  const [ours, base] = [0, 1].map((side) =>
    measure.median(rounds.slice(1).map((each) => each[side])),
  );
  measure.reportRatio('First click, against a bare window', ours, base, 'ms');
}
