import { shell } from 'electron';
import { Alarm } from '../common/timing.ts';
import { createAuthorizeRequest } from '../dingtalk/authorize.ts';
import type { Settings } from '../settings/keys.ts';
import { waitForCode, type Attempt } from './attempt.ts';
import { openAuthWindow } from './auth-window.ts';
import type { SignInOptions } from './options.ts';
import { showQrView } from './qr-view.ts';
import { openInBrowser } from './system-browser.ts';

const TIME_LIMIT_MS = 10 * 60_000;

/** Gets an `authCode` from the person, in the way that the options ask for. */
export async function getCode(
  settings: Settings,
  options: SignInOptions,
  signal: AbortSignal,
): Promise<string> {
  const request = createAuthorizeRequest(settings, options.method === 'qr' ? 'qr' : 'page');
  return waitForCode(request, signal, (attempt) => {
    const limit = new Alarm();
    limit.set(options.timeoutMs ?? TIME_LIMIT_MS, () => attempt.fail({ code: 'sign-in-timeout' }));
    attempt.onEnd(() => limit.cancel());

    return start(attempt, options);
  });
}

function start(attempt: Attempt, options: SignInOptions): void | Promise<void> {
  const { method } = options;
  if (method === undefined || method === 'window') return openAuthWindow(attempt, options.parent);
  if (method === 'browser') return openInBrowser(attempt, (url) => shell.openExternal(url));
  // The types say as much, but a caller in plain JavaScript does not see them.
  if (method === 'qr' && options.parent && typeof options.place === 'function') {
    return showQrView(attempt, options.parent, options.place);
  }
  const detail = 'method must be "window", "browser", or "qr" with parent and place.';
  attempt.fail({ code: 'invalid-argument', detail });
}
