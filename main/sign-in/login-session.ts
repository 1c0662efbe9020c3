import { addAbortListener } from 'node:events';
import type { Session, WebPreferences } from 'electron';
import type { Attempt } from '../../core/auth-code/attempt.ts';
import type { Language } from '../../core/problems/language.ts';
import { parseWebUrl } from '../../core/settings/text.ts';
import { askOncePerHost, onCertificateRequest } from '../network/client-certificates.ts';
import type { Network } from '../network/network.ts';
import type { Passwords } from '../network/passwords.ts';
import { loginSessions } from '../network/sessions.ts';

/** What the login pages of one attempt share. */
export interface LoginSession {
  readonly attempt: Attempt;
  readonly network: Network;
  readonly language: Language;
  readonly session: Session;
  readonly webPreferences: WebPreferences;
  readonly sitePasswords: Passwords;
}

const ISOLATED = {
  sandbox: true,
  contextIsolation: true,
  nodeIntegration: false,
  spellcheck: false,
  safeDialogs: true,
};

/** Refusing these does not stop a sign-in, so the person is not told. */
const HARMLESS_PERMISSIONS = /^(notifications|fullscreen|.*storage-access)$/;

/**
 * For one-click sign-in, the page connects to the DingTalk desktop app on 127.0.0.1.
 * `local-network-access` is the older name of this permission.
 */
const LOOPBACK_PERMISSIONS = /^(loopback-network|local-network-access)$/;

const ACCEPT_LANGUAGE = { 'zh-CN': 'zh-CN,zh;q=0.9', en: 'en-US,en;q=0.9' } as const;

/** Prepares a browser session with no cookies for the attempt, and clears it afterwards. */
export function openLoginSession(
  attempt: Attempt,
  network: Network,
  language: Language,
): LoginSession {
  const session = loginSessions.take();
  session.webRequest.onBeforeSendHeaders(({ requestHeaders }, respond) =>
    respond({
      requestHeaders: { ...requestHeaders, 'Accept-Language': ACCEPT_LANGUAGE[language] },
    }),
  );
  restrictFeatures(session, attempt);

  // A session cannot forget which client certificate was chosen, so it is not reused after that.
  let isReusable = true;
  const select = askOncePerHost((question) => {
    isReusable = false;
    return network.chooseCertificate(question);
  });
  const stopListening = onCertificateRequest((contents) =>
    contents?.session === session ? select : undefined,
  );

  addAbortListener(attempt.ended, () => {
    stopListening();
    // The windows close on the same signal, and must be gone first.
    Promise.resolve(session)
      .then(clearSession)
      .then(() => isReusable && loginSessions.release(session))
      .catch(() => undefined); // It may still hold cookies, so it is not reused.
  });
  const sitePasswords = network.createSitePasswords();
  return {
    attempt,
    network,
    language,
    session,
    sitePasswords,
    webPreferences: { ...ISOLATED, session },
  };
}

function restrictFeatures(session: Session, attempt: Attempt): void {
  const report = (remoteCode: string): void =>
    attempt.notify({ code: 'feature-blocked', remoteCode });
  const refuseDownload = (event: Electron.Event): void => {
    event.preventDefault();
    report('download');
  };
  session.on('will-download', refuseDownload);
  addAbortListener(attempt.ended, () => session.off('will-download', refuseDownload));

  const isAllowed = (permission: string, url = ''): boolean =>
    LOOPBACK_PERMISSIONS.test(permission) &&
    parseWebUrl(url)?.origin === new URL(attempt.request.url).origin;
  session.setPermissionCheckHandler((_contents, permission, origin, { requestingUrl }) =>
    isAllowed(permission, requestingUrl || origin),
  );
  session.setPermissionRequestHandler((_contents, permission, grant, { requestingUrl }) => {
    const isGranted = isAllowed(permission, requestingUrl);
    grant(isGranted);
    if (!isGranted && !HARMLESS_PERMISSIONS.test(permission)) report(permission);
  });
}

async function clearSession(session: Session): Promise<void> {
  session.webRequest.onBeforeRequest((_details, respond) => respond({ cancel: true }));
  // Connections close first, or a late reply could set a cookie after the cookies were cleared.
  await session.closeAllConnections();
  await Promise.all([session.clearStorageData(), session.clearCache(), session.clearAuthCache()]);
}
