import { shell } from 'electron';
import { TIME_LIMIT_MS, waitForCode, type Attempt } from '../../core/auth-code/attempt.ts';
import { openInBrowser } from '../../core/auth-code/system-browser.ts';
import { createAuthorizeRequest } from '../../core/dingtalk/authorize.ts';
import { matchLanguage } from '../../core/problems/language.ts';
import type { Settings } from '../../core/settings/keys.ts';
import type { Network } from '../network/network.ts';
import { openAuthWindow } from './auth-window.ts';
import { isolate, type Login } from './login-session.ts';
import type { SignInOptions } from './options.ts';
import { showQrView } from './qr-view.ts';
import { systemLanguage } from './system-language.ts';

/** Gets an `authCode` from the person, in the way that the options ask for. */
export async function getCode(
  network: Network,
  settings: Settings,
  options: SignInOptions,
  signal: AbortSignal,
): Promise<string> {
  const request = createAuthorizeRequest(settings, options.method === 'qr' ? 'qr' : 'page');
  const code = await waitForCode(request, signal, (attempt) => {
    const expire = (): void => attempt.fail({ code: 'sign-in-timeout' });
    attempt.onEnd(network.timeLimits.set(options.timeoutMs ?? TIME_LIMIT_MS, expire));
    if (options.onNotice) attempt.onNotice(options.onNotice);
    return start(attempt, network, options);
  });
  network.passwords.forgetSites();
  return code;
}

async function start(attempt: Attempt, network: Network, options: SignInOptions): Promise<void> {
  const { method } = options;
  if (method === 'browser') {
    return openInBrowser(attempt, (url) => shell.openExternal(url), options.onLink);
  }

  const language = matchLanguage(options.language ?? systemLanguage());
  const login = (): Login => ({ attempt, network, language, isolation: isolate(attempt, network) });
  if (method === undefined || method === 'window') return openAuthWindow(login(), options.parent);
  // The types say as much, but a caller in plain JavaScript does not see them.
  if (method === 'qr' && options.parent && typeof options.place === 'function') {
    return showQrView(login(), options.parent, options.place);
  }
  const detail = 'method must be "window", "browser", or "qr" with parent and place.';
  attempt.fail({ code: 'invalid-argument', detail });
}
