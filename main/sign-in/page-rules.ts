import type { WebContents } from 'electron';
import type { Attempt } from '../../core/auth-code/attempt.ts';
import type { Problem } from '../../core/problems/problem.ts';
import { sanitise } from '../../core/problems/redact.ts';
import { parseWebUrl } from '../../core/settings/text.ts';

export function isWebPage(url: string): boolean {
  return parseWebUrl(url) !== undefined || /^about:(blank|srcdoc)$/.test(url);
}

/** Names only the link's scheme, because the rest often holds a login ticket. */
export function blockedLink(url: string): Problem {
  const remoteCode = sanitise(url.slice(0, url.indexOf(':') + 1));
  const isInline = /^(data|blob|about|javascript|file):$/.test(remoteCode);
  return { code: isInline ? 'feature-blocked' : 'app-link-blocked', remoteCode };
}

/**
 * A login page may go to any web page. It may not start a program, block closing or move its
 * window.
 */
export function applyPageRules(contents: WebContents, attempt: Attempt): void {
  const guard = (event: { url: string; preventDefault(): void }): void => {
    if (isWebPage(event.url)) return;
    event.preventDefault();
    // The sign-in goes on, because a page may try to open an app and then show a form.
    attempt.notify(blockedLink(event.url));
  };
  contents.on('will-frame-navigate', guard);
  contents.on('will-redirect', guard);
  // For this event, `preventDefault` allows the page to unload.
  contents.on('will-prevent-unload', (event) => event.preventDefault());
  contents.on('content-bounds-updated', (event) => event.preventDefault());
}
