import { shell } from 'electron';
import { Alarm } from '../common/timing.ts';
import { createAuthorizeRequest } from '../dingtalk/authorize.ts';
import type { Settings } from '../settings/keys.ts';
import { waitForCode } from './attempt.ts';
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

    if (options.method === 'qr') return showQrView(attempt, options.parent, options.place);
    if (options.method === 'browser') {
      return openInBrowser(attempt, (url) => shell.openExternal(url));
    }
    return openAuthWindow(attempt, options.parent);
  });
}
