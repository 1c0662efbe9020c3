import { shell } from 'electron';
import { TIME_LIMIT_MS, waitForCode, type Attempt } from '../../core/auth-code/attempt.ts';
import { openInBrowser } from '../../core/auth-code/system-browser.ts';
import { createAuthorizeRequest } from '../../core/dingtalk/authorize.ts';
import { matchLanguage } from '../../core/problems/language.ts';
import type { Settings } from '../../core/settings/keys.ts';
import { systemLanguage } from '../desktop/system-language.ts';
import type { Network } from '../network/network.ts';
import { openLoginSession } from './login-session.ts';
import { openLoginWindow } from './login-window.ts';
import type { AuthCode, SignInOptions } from './options.ts';
import { showQrView } from './qr-view.ts';

/** Gets an `authCode` from the person, in the way that the options ask for. */
export async function requestAuthCode(
  network: Network,
  settings: Settings,
  options: SignInOptions,
  signal: AbortSignal,
  state?: string,
): Promise<AuthCode> {
  const request = createAuthorizeRequest(settings, options.method === 'qr' ? 'qr' : 'page', state);
  const code = await waitForCode(request, signal, (attempt) => {
    const expire = (): void => attempt.fail({ code: 'sign-in-timeout' });
    attempt.onEnd(network.timeouts.set(options.timeoutMs ?? TIME_LIMIT_MS, expire));
    if (options.onNotice) attempt.onNotice(options.onNotice);
    return start(attempt, network, options);
  });
  return { authCode: code, state: request.state };
}

async function start(attempt: Attempt, network: Network, options: SignInOptions): Promise<void> {
  const { method } = options;
  if (method === 'browser') {
    return openInBrowser(attempt, (url) => shell.openExternal(url), options.onLink);
  }

  // The types say as much, but a caller in plain JavaScript does not see them.
  const isQr = method === 'qr' && options.parent && typeof options.place === 'function';
  if (!isQr && method !== undefined && method !== 'window') {
    const detail = 'method must be "window", "browser", or "qr" with parent and place.';
    return attempt.fail({ code: 'invalid-argument', detail });
  }

  const language = matchLanguage(options.language ?? systemLanguage());
  const webPreferences = await openLoginSession(attempt, network, language);
  const login = {
    attempt,
    network,
    language,
    webPreferences,
    sitePasswords: network.createSitePasswords(),
  };
  if (attempt.isOver()) return;
  if (options.parent?.isDestroyed()) return attempt.fail({ code: 'cancelled' });
  if (method === 'qr') return showQrView(login, options.parent, options.place);
  openLoginWindow(login, options.parent);
}
