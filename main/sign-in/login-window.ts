import { addAbortListener } from 'node:events';
import { BrowserWindow, type BaseWindow, type BrowserWindowConstructorOptions } from 'electron';
import type { Problem } from '../../core/problems/problem.ts';
import { parseWebUrl } from '../../core/settings/text.ts';
import { centred } from '../desktop/system.ts';
import { usePlainUserAgent } from '../network/sessions.ts';
import { watchLoginPage } from './login-page.ts';
import type { LoginSession } from './login-session.ts';
import { applyPageRules, blockedLink, isWebPage } from './page-rules.ts';
import { addWindowControls, destroyWindow, showNotices } from './window-controls.ts';

const SIZE = { width: 520, height: 700 };

export function openLoginWindow(
  login: LoginSession,
  parent: BaseWindow | undefined,
): BrowserWindow {
  const { attempt } = login;
  const { url } = attempt.request;
  const window = new BrowserWindow(optionsFor(login, url, parent));
  secureLoginWindow(window, login, url, (problem) => attempt.fail(problem));
  showNotices(window, login);
  // `close` fires even if the page blocks closing. `closed` fires even if the window is destroyed.
  const cancel = (): void => attempt.fail({ code: 'cancelled' });
  window.on('close', cancel).on('closed', cancel);
  window.loadURL(url).catch(() => undefined); // Reported by `watchLoginPage`.
  return window;
}

/** The window is not modal, because on macOS a modal window has no close button. */
function optionsFor(
  { webPreferences }: LoginSession,
  url: string,
  parent: BaseWindow | undefined,
): BrowserWindowConstructorOptions {
  const title = parseWebUrl(url)?.host ?? url;
  return {
    ...centred(SIZE, parent),
    parent,
    title,
    fullscreenable: false,
    webPreferences,
  };
}

/** Applies our rules to the login window, and to each pop-up that it opens. */
function secureLoginWindow(
  window: BrowserWindow,
  login: LoginSession,
  firstUrl: string,
  onPageFailed: (problem: Problem) => void,
): void {
  const { attempt } = login;
  const contents = window.webContents;
  window.removeMenu();
  applyPageRules(contents, attempt);
  addWindowControls(window, login, firstUrl);
  watchLoginPage(contents, login, { isLoginFrame: (frame) => frame.parent === null, onPageFailed });
  addAbortListener(attempt.ended, () => destroyWindow(window));

  contents.setWindowOpenHandler(({ url }) => {
    if (window.isDestroyed()) return { action: 'deny' };
    if (!isWebPage(url)) {
      attempt.notify(blockedLink(url));
      return { action: 'deny' };
    }
    // The page's own window features must not take the title bar away.
    const visible = { frame: true, show: true, kiosk: false, fullscreen: false };
    const overrideBrowserWindowOptions = { ...optionsFor(login, url, window), ...visible };
    return { action: 'allow', overrideBrowserWindowOptions };
  });
  // A pop-up may be only a help page, so its failure does not end the sign-in.
  contents.on('did-create-window', (popUp, { url }) => {
    usePlainUserAgent(popUp.webContents);
    popUp.on('close', () => setImmediate(destroyWindow, popUp));
    secureLoginWindow(popUp, login, url, (problem) => {
      attempt.notify(problem);
      setImmediate(destroyWindow, popUp);
    });
  });
}
