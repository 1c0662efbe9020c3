import { spawn } from 'node:child_process';
import { addAbortListener, once } from 'node:events';
import { TIME_LIMIT_MS, waitForCode } from '../core/auth-code/attempt.ts';
import { openInBrowser } from '../core/auth-code/system-browser.ts';
import { createAuthorizeRequest } from '../core/dingtalk/authorize.ts';
import type { Settings } from '../core/settings/keys.ts';
import { language } from './locale.ts';

/** Windows' `start` is not used, because the shell would cut the URL at its first `&`. */
const OPENERS: Partial<Record<NodeJS.Platform, readonly string[]>> = {
  darwin: ['open'],
  win32: ['rundll32', 'url.dll,FileProtocolHandler'],
};

async function openBrowser(url: string): Promise<void> {
  const { BROWSER } = process.env;
  const [command = 'xdg-open', ...rest] = BROWSER ? [BROWSER] : (OPENERS[process.platform] ?? []);
  const child = spawn(command, [...rest, url], { stdio: 'ignore', detached: true });
  child.unref();
  await once(child, 'spawn');
}

/** Also prints the link, because a server may have no browser. */
export function getCodeByBrowser(settings: Settings): Promise<string> {
  return waitForCode(createAuthorizeRequest(settings, 'page'), undefined, (attempt) => {
    const timer = setTimeout(() => attempt.fail({ code: 'sign-in-timeout' }), TIME_LIMIT_MS);
    addAbortListener(attempt.ended, () => clearTimeout(timer));
    return openInBrowser(attempt, {
      language,
      openExternal: openBrowser,
      onLink: (url) => console.error(`${url}\n`),
    });
  });
}
