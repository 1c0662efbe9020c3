import { webFrameMain, type WebContents, type WebFrameMain } from 'electron';
import { TIMEOUT_MS } from '../../core/dingtalk/call.ts';
import type { Problem, ProblemCode } from '../../core/problems/problem.ts';
import { Timer } from '../../core/scheduling/timing.ts';
import { parseWebUrl } from '../../core/settings/urls.ts';
import { wantsClientCertificate } from '../network/client-certificates.ts';
import { explainLoadFailure } from '../network/load-failure.ts';
import { supplyPasswords } from '../network/page-passwords.ts';
import type { Login } from './login-session.ts';
import { waitForPageError, isBlank } from './page-text.ts';

/** One navigation giving way to the next, which is normal in a login. */
const ERR_ABORTED = -3;

/** How long a loaded page may stay blank: its script may still draw it, or move on. */
const BLANK_ERROR_MS = 1000;
const BLANK_PAGE_MS = 5000;

/** A page that is still loading after this long gets a notice, and may go on loading. */
const SLOW_PAGE_MS = 10_000;

const REFUSALS: Readonly<Record<number, ProblemCode>> = { 401: 'password-needed', 407: 'proxy' };

export interface Watch {
  /** Picks the frame that holds the login page from any others. */
  readonly isLoginFrame: (frame: WebFrameMain) => boolean;
  readonly onFatalError: (problem: Problem) => void;
}

/** Gets a login page past the passwords on its way, and reports when it cannot get on. */
export function watchLoginPage(contents: WebContents, login: Login, watch: Watch): void {
  const { attempt, network } = login;
  const { isLoginFrame, onFatalError } = watch;
  const { origin: loginOrigin, host: loginHost } = new URL(attempt.request.url);
  const loginFrame = (isMain: boolean, ...ids: [number, number]): WebFrameMain | undefined => {
    const frame = isMain ? contents.mainFrame : webFrameMain.fromId(...ids);
    return frame && isLoginFrame(frame) ? frame : undefined;
  };

  let loadingUrl: string | undefined;
  let shown:
    { readonly frame: WebFrameMain; readonly url: URL; readonly status: number } | undefined;
  let notice: Problem | undefined;
  attempt.onNotice((problem) => (notice = problem));

  // Only the first page has a limit. A later one may be waiting for a tap on the person's phone.
  const cancelTimeout = network.timeouts.set(TIMEOUT_MS, () => {
    if (loadingUrl) onFatalError({ code: 'timeout', host: new URL(loadingUrl).host });
  });
  const blankCheck = new Timer();
  let stopSlowCheck = (): void => undefined;
  const startSlowCheck = (host: string): void => {
    stopSlowCheck();
    stopSlowCheck = network.timeouts.set(SLOW_PAGE_MS, () =>
      attempt.notify({ code: 'page-slow', host }),
    );
  };
  const stop = (): void => {
    cancelTimeout();
    stopSlowCheck();
    blankCheck.cancel();
  };
  attempt.onEnd(stop);
  contents.once('destroyed', stop);

  const follow = (details: Electron.WebContentsDidStartNavigationEventParams): void => {
    const { frame, url, isSameDocument } = details;
    if (isSameDocument || !frame || !isLoginFrame(frame) || !parseWebUrl(url)) return;
    loadingUrl = url;
    startSlowCheck(new URL(url).host);
    blankCheck.cancel();
  };
  contents.on('did-start-navigation', follow);
  contents.on('did-redirect-navigation', follow);

  // A host app may be showing a prompt of its own, for which nothing here can pause.
  contents.on('login', (event) => event.defaultPrevented && cancelTimeout());
  contents.on('select-client-certificate', cancelTimeout);
  supplyPasswords(
    contents,
    { proxies: network.passwords, sites: login.sitePasswords },
    {
      isPageLoad: (url) => url.split('#')[0] === loadingUrl?.split('#')[0],
      // A site may have a form behind its 401, so what comes of that is left to the page.
      onCancelled: (problem) => problem.code === 'proxy-password-needed' && onFatalError(problem),
    },
  );

  contents.on('did-fail-load', (_event, code, description, address, isMain, ...ids) => {
    if (code === ERR_ABORTED || !loginFrame(isMain, ids[0], ids[1])) return;
    const url = parseWebUrl(address) ?? new URL(loginOrigin);
    const problem = explainLoadFailure(code, description, url.host);
    shown = loadingUrl = undefined;
    void wantsClientCertificate(network.http, code, url).then((wantsCertificate) =>
      onFatalError(wantsCertificate ? { ...problem, code: 'client-certificate-needed' } : problem),
    );
  });

  contents.on('did-frame-navigate', (_event, address, status, _text, isMain, ...ids) => {
    const [frame, url] = [loginFrame(isMain, ids[0], ids[1]), parseWebUrl(address)];
    if (!frame || !url) return;
    cancelTimeout();
    loadingUrl = undefined;
    shown = { frame, url, status };
    startSlowCheck(url.host);
    if (url.origin === loginOrigin) void reportPageError(frame);
    const refusal = REFUSALS[status];
    attempt.notify(refusal && { code: refusal, host: url.host, status });
    // A company's identity provider may use any status for a page that still works.
    if (url.origin === loginOrigin && status >= 500) {
      onFatalError({ code: 'server-fault', host: url.host, status });
    }
  });

  async function reportPageError(frame: WebFrameMain): Promise<void> {
    const fault = await waitForPageError(frame);
    // Only a frame can be the QR code.
    if (fault)
      attempt.fail(
        fault.code === 'qr-refused' && !frame.parent ? { ...fault, code: 'unknown' } : fault,
      );
  }

  async function reportIfBlank(): Promise<void> {
    // No page came: only a download, a link to another app, or a reply with no content.
    if (!shown) return onFatalError(notice ?? { code: 'blank-page', host: loginHost });
    const { frame, url, status } = shown;
    if (!(await isBlank(frame))) return;
    const problem: Problem = { code: REFUSALS[status] ?? 'blank-page', host: url.host, status };
    if (status >= 400) onFatalError(problem);
    else attempt.notify(notice ?? problem);
  }
  contents.on('did-stop-loading', () => {
    stopSlowCheck();
    if (notice?.code === 'page-slow') attempt.notify(undefined);
    if (!shown && !loadingUrl) return;
    const wait = shown && shown.status < 400 ? BLANK_PAGE_MS : BLANK_ERROR_MS;
    blankCheck.set(wait, () => void reportIfBlank());
  });

  contents.on('unresponsive', () => attempt.notify({ code: 'page-stuck' }));
  contents.on('responsive', () => attempt.notify(undefined));
  contents.on('render-process-gone', (_event, { reason }) =>
    onFatalError({ code: 'page-stuck', remoteCode: reason }),
  );
}
