import { BrowserWindow, type BrowserWindowConstructorOptions } from 'electron';
import { parseWebUrl } from '../settings/urls.ts';
import type { Attempt } from './attempt.ts';
import { allowOnlyWebPages, watchLoginPage } from './login-page.ts';
import { isolate } from './login-session.ts';

export function openAuthWindow(attempt: Attempt, parent: BrowserWindow | undefined): void {
  // Not modal: on macOS a modal window has no close button.
  const options: BrowserWindowConstructorOptions = {
    parent,
    width: 520,
    height: 700,
    title: new URL(attempt.request.url).host,
    fullscreenable: false,
    webPreferences: isolate(attempt),
  };
  const window = new BrowserWindow(options);
  confine(window, attempt, options);
  watchLoginPage(window.webContents, attempt, (frame) => frame.parent === null);
  window.on('closed', () => attempt.fail({ code: 'cancelled' }));
  window.loadURL(attempt.request.url).catch(() => undefined); // Reported by `watchLoginPage`.
}

/** The rules for the auth window and for each pop-up that an identity provider opens from it. */
function confine(
  window: BrowserWindow,
  attempt: Attempt,
  options: BrowserWindowConstructorOptions,
): void {
  const contents = window.webContents;
  window.removeMenu();
  allowOnlyWebPages(contents);
  attempt.onEnd(() => {
    if (!window.isDestroyed()) window.destroy();
  });

  // With no address bar, the title is how a person knows whose page is asking for a password.
  window.on('page-title-updated', (event) => event.preventDefault());
  contents.on('did-navigate', (_event, url) => window.setTitle(parseWebUrl(url)?.host ?? url));

  contents.setWindowOpenHandler(({ url }) => {
    const title = url === 'about:blank' ? url : parseWebUrl(url)?.host;
    if (!title) return { action: 'deny' };
    // The page's own window features must not take the title bar away.
    const visible = { frame: true, show: true, kiosk: false, fullscreen: false };
    const overrideBrowserWindowOptions = { ...options, ...visible, parent: window, title };
    return { action: 'allow', overrideBrowserWindowOptions };
  });
  contents.on('did-create-window', (popUp) => confine(popUp, attempt, options));
}
