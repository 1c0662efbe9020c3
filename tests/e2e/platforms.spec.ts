import { signInAs } from '../../library/playwright.ts';
import { openWith } from '../../scripts/testing/drive-app.ts';
import { button, expect, expectOnlyMainWindow, SIGN_IN, test } from '../support/desktop.ts';

// These play macOS's events and watch our calls, so that they run on every system.

test('once an update has begun to restart the app, closing the window does not quit', async ({
  launch,
}) => {
  const { app, page } = await launch();
  await button(page, SIGN_IN).waitFor();
  const quits = await app.evaluate(async (electron) => {
    let count = 0;
    const refuse = (event: Electron.Event) => (count++, event.preventDefault());
    electron.app.on('before-quit', refuse);
    electron.autoUpdater.emit('before-quit-for-update');
    electron.BrowserWindow.getAllWindows()[0].close();
    await new Promise((resolve) => electron.app.once('window-all-closed', resolve));
    await new Promise((resolve) => setTimeout(resolve, 200));
    const whileUpdating = count;
    electron.autoUpdater.emit('error', new Error('The update failed.'));
    electron.app.off('before-quit', refuse);
    return { whileUpdating, afterFailure: count };
  });
  expect(quits).toEqual({ whileUpdating: 0, afterFailure: 1 });
});

test('the Dock’s progress bar ends with the login window', async ({ launch, simulator }) => {
  const { app, page } = await launch();
  const calls = await app.evaluateHandle((electron) => {
    const values: number[] = [];
    electron.app.on('browser-window-created', (_event, window) => {
      window.setProgressBar = (value) => void values.push(value);
    });
    return values;
  });
  simulator.fail('/oauth2/auth', 'hang');
  await button(page, SIGN_IN).click();
  await expect.poll(() => calls.jsonValue()).toContain(2);
  await button(page, 'Cancel').click();
  await expectOnlyMainWindow(app);
  expect((await calls.jsonValue()).at(-1)).toBe(-1);

  await openWith(page, SIGN_IN);
  await signInAs(page, 'Chen Hao');
  await expectOnlyMainWindow(app);
  expect((await calls.jsonValue()).at(-1)).toBe(-1);
});
