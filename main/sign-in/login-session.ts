import type { Session, WebPreferences } from 'electron';
import type { Attempt } from '../../core/auth-code/attempt.ts';
import { isCallback } from '../../core/dingtalk/callback.ts';
import type { Language } from '../../core/problems/language.ts';
import { parseWebUrl } from '../../core/settings/urls.ts';
import { askOncePerHost, onCertificateRequest } from '../network/client-certificates.ts';
import type { Network } from '../network/network.ts';
import type { Passwords } from '../network/passwords.ts';
import { loginSessions } from '../network/sessions.ts';

/** What the pages of one attempt share. */
export interface Login {
  readonly attempt: Attempt;
  readonly network: Network;
  readonly language: Language;
  readonly webPreferences: WebPreferences;
  readonly sitePasswords: Passwords;
}

/** Pages ask for these in passing. Being refused any other may stop a sign-in. */
const HARMLESS_PERMISSIONS = /^(notifications|fullscreen|.*storage-access)$/;

/** For one-click sign-in, DingTalk's page asks its desktop client on 127.0.0.1. The second name is older. */
const LOOPBACK_PERMISSIONS = /^(loopback-network|local-network-access)$/;

const ACCEPT_LANGUAGE = { 'zh-CN': 'zh-CN,zh;q=0.9', en: 'en-US,en;q=0.9' } as const;

/** Preferences for showing a login page: no preload, no cookies, and no way to reach the callback. */
export async function openLoginSession(
  attempt: Attempt,
  network: Network,
  language: Language,
): Promise<WebPreferences> {
  const session = loginSessions.take();
  session.webRequest.onBeforeSendHeaders(({ requestHeaders }, respond) =>
    respond({
      requestHeaders: { ...requestHeaders, 'Accept-Language': ACCEPT_LANGUAGE[language] },
    }),
  );

  // Every way of arriving at the callback ends in a request: a 302, a script, a form, a pop-up.
  session.webRequest.onBeforeRequest(({ url, resourceType }, respond) => {
    const cancel = isCallback(url, attempt.request);
    const isNavigation = resourceType === 'mainFrame' || resourceType === 'subFrame';
    if (cancel && isNavigation) attempt.complete(url);
    respond({ cancel });
  });

  const tell = (remoteCode: string): void =>
    attempt.notify({ code: 'feature-blocked', remoteCode });
  const refuseDownload = (event: Electron.Event): void => {
    event.preventDefault();
    tell('download');
  };
  session.on('will-download', refuseDownload);
  const isAllowed = (permission: string, url = ''): boolean =>
    LOOPBACK_PERMISSIONS.test(permission) &&
    parseWebUrl(url)?.origin === new URL(attempt.request.url).origin;
  session.setPermissionCheckHandler((_contents, permission, origin, { requestingUrl }) =>
    isAllowed(permission, requestingUrl || origin),
  );
  session.setPermissionRequestHandler((_contents, permission, grant, { requestingUrl }) => {
    const isGranted = isAllowed(permission, requestingUrl);
    grant(isGranted);
    if (!isGranted && !HARMLESS_PERMISSIONS.test(permission)) tell(permission);
  });

  // Nothing makes a session forget its choice of certificate, so such a one is not lent again.
  let isReusable = true;
  const select = askOncePerHost((question) => {
    isReusable = false;
    return network.chooseCertificate(question);
  });
  const stopListening = onCertificateRequest((contents) =>
    contents?.session === session ? select : undefined,
  );

  attempt.onEnd(() => {
    stopListening();
    session.off('will-download', refuseDownload);
    clearSession(session).then(
      () => isReusable && loginSessions.release(session),
      () => undefined, // Nor is one that may still hold cookies.
    );
  });

  await network.prepareSession?.(session);
  return {
    session,
    sandbox: true,
    contextIsolation: true,
    nodeIntegration: false,
    spellcheck: false,
    safeDialogs: true,
  };
}

async function clearSession(used: Session): Promise<void> {
  used.webRequest.onBeforeRequest((_details, respond) => respond({ cancel: true }));
  // First, or a reply still on its way could set a cookie after the wipe.
  await used.closeAllConnections();
  await Promise.all([used.clearStorageData(), used.clearCache(), used.clearAuthCache()]);
}
