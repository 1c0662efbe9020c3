import { session, type Session } from 'electron';
import type { HttpReply, HttpRequest, Transport } from '../dingtalk/transport.ts';

/** Sessions with no open connection. Electron never frees one, so each is used again. */
const spareSessions: Session[] = [];
let spareCount = 0;

/** In memory, because a persistent session would cache replies on disk in the clear. */
function openSession(name: string): Session {
  return session.fromPartition(`dingtalk-signin-${name}`, { cache: false });
}

function takeSpareSession(): Session {
  return spareSessions.pop() ?? openSession(`one-use-${++spareCount}`);
}

/** got is the largest module here, and the saved profile can be shown without it. */
async function sendOver(used: Session, request: HttpRequest): Promise<HttpReply> {
  const { createGotTransport } = await import('../dingtalk/got-transport.ts');
  return createGotTransport((url, init) => used.fetch(url, init))(request);
}

/** Does ahead of time the loading that the first call would wait for. */
export async function prepareTransport(): Promise<void> {
  openSession('api');
  await import('../dingtalk/got-transport.ts');
  new Headers(); // Node loads its fetch classes at first use.
  spareSessions.push(takeSpareSession());
}

/** Sends through Chromium's network stack. */
export const chromiumTransport: Transport = async (request) => {
  if (!request.isOneUse) return sendOver(openSession('api'), request);

  // Chromium silently resends a request when a connection drops that it has used before.
  const own = takeSpareSession();
  try {
    return await sendOver(own, request);
  } finally {
    void own.closeAllConnections().then(() => spareSessions.push(own));
  }
};
