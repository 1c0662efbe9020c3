import { session, type Session, type WebPreferences } from 'electron';
import { isCallback } from '../dingtalk/callback.ts';
import type { Attempt } from './attempt.ts';

/** Electron never frees a session, so a used one is wiped and lent out again. */
const wipedSessions: Session[] = [];
let sessionCount = 0;

/** Preferences for showing a login page: no preload, no cookies, and no way to reach the callback. */
export function isolate(attempt: Attempt): WebPreferences {
  const loginSession = wipedSessions.pop() ?? createSession();

  // Every way of arriving at the callback ends in a request: a 302, a script, a form, a pop-up.
  loginSession.webRequest.onBeforeRequest(({ url, resourceType }, respond) => {
    const cancel = isCallback(url, attempt.request);
    const isNavigation = resourceType === 'mainFrame' || resourceType === 'subFrame';
    if (cancel && isNavigation) attempt.complete(url);
    respond({ cancel });
  });
  attempt.onEnd(() => void recycle(loginSession));

  return {
    session: loginSession,
    sandbox: true,
    contextIsolation: true,
    nodeIntegration: false,
    spellcheck: false,
    safeDialogs: true,
  };
}

function createSession(): Session {
  // A partition without the `persist:` prefix lives in memory.
  const created = session.fromPartition(`dingtalk-signin-login-${++sessionCount}`);
  created.setPermissionRequestHandler((_contents, _permission, grant) => grant(false));
  created.setPermissionCheckHandler(() => false);
  created.setSpellCheckerEnabled(false);
  created.on('will-download', (event) => event.preventDefault());
  return created;
}

async function recycle(used: Session): Promise<void> {
  used.webRequest.onBeforeRequest((_details, respond) => respond({ cancel: true }));
  try {
    // First, or a reply still on its way could set a cookie after the wipe.
    await used.closeAllConnections();
    await Promise.all([used.clearStorageData(), used.clearCache(), used.clearAuthCache()]);
    wipedSessions.push(used);
  } catch {
    // A session that may still hold cookies is never lent again.
  }
}
