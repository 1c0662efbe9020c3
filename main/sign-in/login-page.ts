import { addAbortListener } from 'node:events';
import { webFrameMain, type WebContents, type WebFrameMain } from 'electron';
import { TIMEOUT_MS } from '../../core/dingtalk/call.ts';
import type { Problem, ProblemCode } from '../../core/problems/problem.ts';
import { Timer } from '../../core/scheduling/timing.ts';
import { parseWebUrl } from '../../core/settings/text.ts';
import { wantsClientCertificate } from '../network/client-certificates.ts';
import { explainLoadFailure } from '../network/load-failure.ts';
import { supplyPasswords } from '../network/page-passwords.ts';
import type { LoginSession } from './login-session.ts';
import { isBlank, waitForPageError } from './page-content.ts';

/** One navigation was replaced by the next, which is normal during a login. */
const ERR_ABORTED = -3;

/** A loaded page may stay blank for this long, because its script may still draw it. */
const BLANK_ERROR_MS = 1000;
const BLANK_PAGE_MS = 5000;

/** A page that is still loading after this long gets a notice, and may go on loading. */
const SLOW_PAGE_MS = 10_000;

const AUTH_STATUSES: Readonly<Record<number, ProblemCode>> = {
  401: 'password-needed',
  407: 'proxy',
};

export interface WatchOptions {
  /** The login page is the main frame of a window, but an iframe in the QR view. */
  readonly isLoginFrame: (frame: WebFrameMain) => boolean;
  readonly onPageFailed: (problem: Problem) => void;
}

/** What the watchers below know about one login page. */
interface Page extends LoginSession, WatchOptions {
  readonly contents: WebContents;
  readonly loginUrl: URL;
  /** Runs when the page is destroyed or the attempt ends. */
  readonly onClose: (cleanUp: () => void) => void;
  /** Set from the start of a navigation until its reply arrives. */
  loadingUrl?: string;
  shown?: { readonly frame: WebFrameMain; readonly url: URL; readonly status: number };
  notice?: Problem;
}

/** Answers a login page's password prompts, and reports each way in which it can get stuck. */
export function watchLoginPage(
  contents: WebContents,
  login: LoginSession,
  options: WatchOptions,
): void {
  const { attempt, network, sitePasswords } = login;
  const onClose = (cleanUp: () => void): void => {
    addAbortListener(attempt.ended, cleanUp);
    contents.once('destroyed', cleanUp);
  };
  const page: Page = {
    ...login,
    ...options,
    contents,
    onClose,
    loginUrl: new URL(attempt.request.url),
  };
  attempt.onNotice((problem) => (page.notice = problem));

  watchLoading(page);
  watchForBlankPage(page);
  supplyPasswords(
    contents,
    { proxies: network.passwords, sites: sitePasswords },
    {
      isPageLoad: (url) => url.split('#')[0] === page.loadingUrl?.split('#')[0],
      // A site may show a login form with its 401, so only a proxy's refusal is fatal.
      onCancelled: (problem) =>
        problem.code === 'proxy-password-needed' && page.onPageFailed(problem),
    },
  );
  contents.on('unresponsive', () => attempt.notify({ code: 'page-stuck' }));
  contents.on('responsive', () => page.notice?.code === 'page-stuck' && attempt.notify(undefined));
  contents.on('render-process-gone', (_event, { reason }) =>
    page.onPageFailed({ code: 'page-stuck', remoteCode: reason }),
  );
}

function watchLoading(page: Page): void {
  const { contents, attempt, network, isLoginFrame } = page;
  const findFrame = (isMain: boolean, ...ids: [number, number]): WebFrameMain | undefined => {
    const frame = isMain ? contents.mainFrame : webFrameMain.fromId(...ids);
    return frame && isLoginFrame(frame) ? frame : undefined;
  };

  // Only the first page must arrive in time. A later one may wait for a tap on the person's phone.
  const cancelTimeout = network.timeouts.set(TIMEOUT_MS, () => {
    if (page.loadingUrl)
      page.onPageFailed({ code: 'timeout', host: new URL(page.loadingUrl).host });
  });
  // A host app may be showing its own prompt, and we cannot tell when that ends.
  contents.on('login', (event) => event.defaultPrevented && cancelTimeout());
  contents.on('select-client-certificate', cancelTimeout);

  let cancelSlowNotice = (): void => undefined;
  const restartSlowNotice = ({ host }: URL): void => {
    cancelSlowNotice();
    cancelSlowNotice = network.timeouts.set(SLOW_PAGE_MS, () =>
      attempt.notify({ code: 'page-slow', host }),
    );
  };
  page.onClose(() => [cancelTimeout, cancelSlowNotice].forEach((cancel) => cancel()));

  const onStart = ({
    frame,
    url,
    isSameDocument,
  }: Electron.WebContentsDidStartNavigationEventParams): void => {
    if (isSameDocument || !frame || !isLoginFrame(frame) || !parseWebUrl(url)) return;
    page.loadingUrl = url;
    restartSlowNotice(new URL(url));
  };
  contents.on('did-start-navigation', onStart).on('did-redirect-navigation', onStart);
  contents.on('did-frame-navigate', (_event, address, status, _text, isMain, ...ids) => {
    const [frame, url] = [findFrame(isMain, ids[0], ids[1]), parseWebUrl(address)];
    if (!frame || !url) return;
    cancelTimeout();
    restartSlowNotice(url);
    void checkReply(page, { frame, url, status });
  });
  contents.on('did-fail-load', (_event, code, description, address, isMain, ...ids) => {
    if (code === ERR_ABORTED || !findFrame(isMain, ids[0], ids[1])) return;
    void reportLoadFailure(page, code, description, parseWebUrl(address) ?? page.loginUrl);
  });
  contents.on('did-stop-loading', () => {
    cancelSlowNotice();
    if (page.notice?.code === 'page-slow') attempt.notify(undefined);
  });
}

async function checkReply(page: Page, shown: NonNullable<Page['shown']>): Promise<void> {
  const { frame, url, status } = (page.shown = shown);
  page.loadingUrl = undefined;
  const code = AUTH_STATUSES[status];
  page.attempt.notify(code && { code, host: url.host, status });

  // A company's identity provider may use any status or words on a page that still works.
  if (url.origin !== page.loginUrl.origin) return;
  if (status >= 500) page.onPageFailed({ code: 'server-fault', host: url.host, status });
  const isWindow = !frame.parent;
  const error = await waitForPageError(frame);
  if (error)
    page.attempt.fail(
      isWindow && error.code === 'qr-refused' ? { ...error, code: 'unknown' } : error,
    );
}

async function reportLoadFailure(
  page: Page,
  code: number,
  description: string,
  url: URL,
): Promise<void> {
  page.shown = page.loadingUrl = undefined;
  const problem = explainLoadFailure(code, description, url.host);
  const wantsCertificate = await wantsClientCertificate(page.network.http, code, url);
  page.onPageFailed(wantsCertificate ? { ...problem, code: 'client-certificate-needed' } : problem);
}

function watchForBlankPage(page: Page): void {
  async function check(): Promise<void> {
    // No page arrived, only a download, a link to another app, or an empty reply.
    if (!page.shown)
      return page.onPageFailed(page.notice ?? { code: 'blank-page', host: page.loginUrl.host });
    const { frame, url, status } = page.shown;
    if (!(await isBlank(frame))) return;
    const problem: Problem = {
      code: AUTH_STATUSES[status] ?? 'blank-page',
      host: url.host,
      status,
    };
    if (status >= 400) page.onPageFailed(problem);
    else page.attempt.notify(page.notice ?? problem);
  }

  const timer = new Timer();
  page.onClose(() => timer.cancel());
  page.contents.on('did-start-navigation', ({ url, isSameDocument }) => {
    if (url === page.loadingUrl && !isSameDocument) timer.cancel();
  });
  page.contents.on('did-stop-loading', () => {
    const { shown, loadingUrl } = page;
    const wait = shown && shown.status < 400 ? BLANK_PAGE_MS : BLANK_ERROR_MS;
    if (shown || loadingUrl) timer.set(wait, () => void check());
  });
}
