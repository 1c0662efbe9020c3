import { webFrameMain, type WebContents, type WebFrameMain } from 'electron';
import type { ProblemCode } from '../dingtalk/problem.ts';
import { networkProblem } from '../dingtalk/transport.ts';
import { parseWebUrl } from '../settings/urls.ts';
import type { Attempt } from './attempt.ts';

/** One navigation giving way to the next, which is normal in a login. */
const ERR_ABORTED = -3;

/** DingTalk shows these on its page and never redirects, so the app would wait in vain. */
const PAGE_FAULTS: readonly (readonly [ProblemCode, RegExp])[] = [
  ['redirect-not-registered', /redirect_uri\s*参数错误/],
  ['app-not-found', /应用不存在|\b900103\b/],
];

/** Runs in the page, which draws the fault by script at some time after loading. */
const AWAIT_PAGE_FAULT = `new Promise((resolve) => {
  const look = () => {
    const fault = /${PAGE_FAULTS.map(([, pattern]) => pattern.source).join('|')}/
      .exec(document.body?.innerText ?? '');
    if (fault) resolve(fault[0]);
  };
  new MutationObserver(look)
    .observe(document, { childList: true, characterData: true, subtree: true });
  look();
})`;

export function allowOnlyWebPages(contents: WebContents): void {
  const guard = (event: { url: string; preventDefault(): void }): void => {
    if (!parseWebUrl(event.url) && !/^about:(blank|srcdoc)$/.test(event.url)) {
      event.preventDefault();
    }
  };
  contents.on('will-frame-navigate', guard);
  contents.on('will-redirect', guard);
}

/** Fails the attempt when the frame that holds the login page cannot get on. */
export function watchLoginPage(
  contents: WebContents,
  attempt: Attempt,
  holdsLoginPage: (frame: WebFrameMain) => boolean,
): void {
  const loginOrigin = new URL(attempt.request.url).origin;
  const loginFrame = (processId: number, routingId: number): WebFrameMain | undefined => {
    const frame = webFrameMain.fromId(processId, routingId);
    return frame && holdsLoginPage(frame) ? frame : undefined;
  };

  contents.on('did-fail-load', (_event, code, description, url, _isMain, processId, routingId) => {
    const host = parseWebUrl(url)?.host;
    if (host && code !== ERR_ABORTED && loginFrame(processId, routingId)) {
      attempt.fail(networkProblem(description, host));
    }
  });

  contents.on('did-frame-navigate', (_event, url, status, _text, _isMain, processId, routingId) => {
    const page = parseWebUrl(url);
    // A company's identity provider may use any status for a page that still works.
    if (page?.origin !== loginOrigin || !loginFrame(processId, routingId)) return;
    if (status >= 500) attempt.fail({ code: 'server-fault', host: page.host, status });
  });

  contents.on('did-frame-finish-load', (_event, _isMain, processId, routingId) => {
    const frame = loginFrame(processId, routingId);
    if (frame?.origin !== loginOrigin) return;
    frame.executeJavaScript(AWAIT_PAGE_FAULT).then(
      (shown) => {
        for (const [code, pattern] of PAGE_FAULTS) {
          const remoteCode = pattern.exec(String(shown))?.[0];
          if (remoteCode) attempt.fail({ code, remoteCode });
        }
      },
      () => undefined, // The page has moved on.
    );
  });

  contents.on('render-process-gone', (_event, { reason }) =>
    attempt.fail({ code: 'internal', remoteCode: `login page ${reason}` }),
  );
}
