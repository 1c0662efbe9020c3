import type { ElectronApplication } from '@playwright/test';
import axe from 'axe-core';
import { LANGUAGES } from '../../core/problems/language.ts';
import { tour } from '../../scripts/testing/tour.ts';
import { button, expect, heading, SIGN_IN, test } from '../support/desktop.ts';

for (const language of LANGUAGES) {
  test(`every screen in ${language}, light and dark, passes axe and fits its window`, async ({
    userData,
  }) => {
    test.slow();
    const backgrounds = new Set();
    await tour(userData, language, async ({ name, page }) => {
      await expect(page.locator('html')).toHaveAttribute('lang', language);
      await page.evaluate(axe.source);
      for (const colorScheme of ['light', 'dark'] as const) {
        await page.emulateMedia({ colorScheme });
        const { violations, passes } = await page.evaluate<axe.AxeResults>('axe.run()');
        const found = violations.map(({ id, nodes }) => [id, nodes.map(({ html }) => html)]);
        expect.soft(found, `${name}, ${colorScheme}`).toEqual([]);
        expect(passes.map(({ id }) => id)).toContain('color-contrast');
        backgrounds.add(
          await page.evaluate('getComputedStyle(document.documentElement).backgroundColor'),
        );
      }
      const overflow = await page
        .locator('main')
        .evaluate((main) => main.scrollWidth - main.clientWidth);
      expect.soft(overflow, name).toBe(0);
    });
    expect([...backgrounds]).toEqual(['rgb(245, 246, 248)', 'rgb(22, 24, 29)']);
  });
}

function expectMenus(app: ElectronApplication, labels: string[]) {
  const read = () =>
    app.evaluate(({ Menu }) =>
      Menu.getApplicationMenu()
        ?.items.slice(1)
        .map(({ label }) => label),
    );
  return expect.poll(read).toEqual(labels);
}

test('the language follows the system until it is switched, menus included', async ({ launch }) => {
  const chinese = { switches: ['--lang=zh-CN'] };
  let { app, page } = await launch({}, chinese);
  await expect(heading(page)).toHaveText('登录');
  await expectMenus(app, ['编辑', '视图', '窗口', '帮助']);
  await button(page, 'English').click();
  await expect(button(page, SIGN_IN)).toBeVisible();
  await app.close();

  ({ app, page } = await launch({}, chinese));
  await expect(button(page, SIGN_IN)).toBeVisible();
  await expectMenus(app, ['Edit', 'View', 'Window', 'Help']);
});

test('the keyboard starts at the heading, and reaches the primary action first', async ({
  launch,
}) => {
  const { app, page } = await launch();
  await expect(heading(page)).toBeFocused();
  await page.keyboard.press('Tab');
  await expect(button(page, SIGN_IN)).toBeFocused();
  await expect(button(page, SIGN_IN)).toHaveCSS('outline-style', 'solid');
  const [login] = await Promise.all([app.waitForEvent('window'), page.keyboard.press('Enter')]);
  await expect(heading(login)).toContainText('Choose an account');
});
