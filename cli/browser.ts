import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { TIME_LIMIT_MS, waitForCode } from '../core/auth-code/attempt.ts';
import { openInBrowser } from '../core/auth-code/system-browser.ts';
import { createAuthorizeRequest } from '../core/dingtalk/authorize.ts';
import type { Settings } from '../core/settings/keys.ts';

/** Not `start` on Windows, where the shell would cut the URL at its first `&`. */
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

/** The link is printed too, since a server may have no browser to open. */
export function getCodeByBrowser(settings: Settings): Promise<string> {
  const request = createAuthorizeRequest(settings, 'page');
  return waitForCode(request, new AbortController().signal, (attempt) => {
    const timer = setTimeout(() => attempt.fail({ code: 'sign-in-timeout' }), TIME_LIMIT_MS);
    attempt.onEnd(() => clearTimeout(timer));
    return openInBrowser(attempt, openBrowser, (url) => console.error(`${url}\n`));
  });
}
