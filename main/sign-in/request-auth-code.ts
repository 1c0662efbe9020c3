import { addAbortListener } from 'node:events';
import { shell, type Session } from 'electron';
import { TIME_LIMIT_MS, waitForCode, type Attempt } from '../../core/auth-code/attempt.ts';
import { openInBrowser } from '../../core/auth-code/system-browser.ts';
import { createAuthorizeRequest, isCallback } from '../../core/dingtalk/authorize.ts';
import { matchLanguage } from '../../core/problems/language.ts';
import type { Settings } from '../../core/settings/keys.ts';
import { systemLanguage } from '../desktop/system.ts';
import type { Network } from '../network/network.ts';
import { openLoginSession } from './login-session.ts';
import { openLoginWindow } from './login-window.ts';
import type { AuthCode, LoginStyle, SignInOptions } from './options.ts';
import { showQrView } from './qr-view.ts';
import { closeOnEscape } from './window-controls.ts';

/** Shows DingTalk's login to the person, and resolves with the `authCode` from its redirect. */
export async function requestAuthCode(
  network: Network,
  settings: Settings,
  options: SignInOptions & LoginStyle,
  signal: AbortSignal,
  state?: string,
): Promise<AuthCode> {
  const request = createAuthorizeRequest(settings, options.method === 'qr' ? 'qr' : 'page', state);
  const authCode = await waitForCode(request, signal, (attempt) => {
    const expire = (): void => attempt.fail({ code: 'sign-in-timeout' });
    addAbortListener(
      attempt.ended,
      network.timeouts.set(options.timeoutMs ?? TIME_LIMIT_MS, expire),
    );
    if (options.onNotice) attempt.onNotice(options.onNotice);
    return showLogin(attempt, network, options);
  });
  return { authCode, state: request.state };
}

async function showLogin(
  attempt: Attempt,
  network: Network,
  options: SignInOptions & LoginStyle,
): Promise<void> {
  const { method } = options;
  const language = matchLanguage(options.language ?? systemLanguage());
  if (method === 'browser') {
    const brand = await options.brand;
    if (attempt.isOver()) return;
    const openExternal = (url: string): Promise<void> => shell.openExternal(url);
    return openInBrowser(attempt, { language, brand, openExternal, onLink: options.onLink });
  }

  // The types forbid anything else, but plain JavaScript does not see them.
  const isQr = method === 'qr' && options.parent && typeof options.place === 'function';
  if (!isQr && method !== undefined && method !== 'window') {
    const detail = 'method must be "window", "browser", or "qr" with parent and place.';
    return attempt.fail({ code: 'invalid-argument', detail });
  }

  const login = openLoginSession(attempt, network, language);
  interceptRedirect(login.session, attempt);
  await network.prepareSession?.(login.session);
  if (attempt.isOver()) return;
  if (options.parent?.isDestroyed()) return attempt.fail({ code: 'cancelled' });
  if (method === 'qr') return showQrView(login, options.parent, options.place);
  const window = openLoginWindow(login, options.parent);
  if (options.closesOnEscape) closeOnEscape(window);
}

/** Takes the code from the redirect, and cancels that request so that it never reaches the network. */
function interceptRedirect(session: Session, attempt: Attempt): void {
  // Navigation events miss some redirects. This sees them all: a 302, a script, a form or a pop-up.
  session.webRequest.onBeforeRequest(({ url, resourceType }, respond) => {
    const cancel = isCallback(url, attempt.request);
    const isNavigation = resourceType === 'mainFrame' || resourceType === 'subFrame';
    if (cancel && isNavigation) attempt.complete(url);
    respond({ cancel });
  });
}
