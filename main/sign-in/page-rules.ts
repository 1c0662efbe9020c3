import type { WebContents } from 'electron';
import type { Attempt } from '../../core/auth-code/attempt.ts';
import type { Problem } from '../../core/problems/problem.ts';
import { sanitise } from '../../core/problems/redact.ts';
import { parseWebUrl } from '../../core/settings/urls.ts';

export function isWebPage(url: string): boolean {
  return parseWebUrl(url) !== undefined || /^about:(blank|srcdoc)$/.test(url);
}

/** Only the scheme is named: the rest of such a link often holds a ticket. */
export function blockedLink(url: string): Problem {
  const remoteCode = sanitise(url.slice(0, url.indexOf(':') + 1));
  const isInline = /^(data|blob|about|javascript|file):$/.test(remoteCode);
  return { code: isInline ? 'feature-blocked' : 'app-link-blocked', remoteCode };
}

/** A login page may go to any web page, but not start a program, hold on, or move its window. */
export function applyPageRules(contents: WebContents, attempt: Attempt): void {
  const guard = (event: { url: string; preventDefault(): void }): void => {
    if (isWebPage(event.url)) return;
    event.preventDefault();
    // Not the end: a page may try its app first, and then offer a form.
    attempt.notify(blockedLink(event.url));
  };
  contents.on('will-frame-navigate', guard);
  contents.on('will-redirect', guard);
  // Despite its name, this call lets the page be left.
  contents.on('will-prevent-unload', (event) => event.preventDefault());
  contents.on('content-bounds-updated', (event) => event.preventDefault());
}
