import { addAbortListener, once } from 'node:events';
import { createServer, type RequestListener, type ServerResponse } from 'node:http';
import { isCallback } from '../dingtalk/authorize.ts';
import { MAX_HEADER_BYTES } from '../http/types.ts';
import { SignInError } from '../problems/error.ts';
import { isLoopbackHttp } from '../settings/text.ts';
import type { Attempt } from './attempt.ts';

/** The connection stays open this long, so that the last page reaches the browser. */
const LINGER_MS = 1000;

/** We do not know the browser's language, so its last page has both. */
const PAGES = [
  {
    done: '可以关闭此标签页并返回应用。',
    stray: '此页面不属于当前的登录。',
  },
  {
    done: 'You can close this tab and return to the app.',
    stray: 'This page is not part of the current sign-in.',
  },
];

interface Listener {
  readonly attempts: Set<Attempt>;
  readonly ready: Promise<void>;
  readonly close: () => void;
}

const listeners = new Map<string, Listener>();

/** Signs in through the person's own browser, with a listener on the redirect URI (RFC 8252). */
export async function openInBrowser(
  attempt: Attempt,
  openExternal: (url: string) => Promise<void>,
  onLink?: (url: string) => void,
): Promise<void> {
  const redirect = new URL(attempt.request.redirectUri);
  if (!isLoopbackHttp(redirect)) {
    const issues = [{ key: 'redirectUri', reason: 'not-loopback' }] as const;
    throw new SignInError({ code: 'invalid-settings', issues });
  }

  await listenFor(attempt, redirect);
  if (attempt.isOver()) return;
  onLink?.(attempt.request.url);
  await openExternal(attempt.request.url).catch((cause: unknown) => {
    if (!onLink) throw new SignInError({ code: 'browser-failed' }, { cause });
    attempt.notify({ code: 'browser-failed' });
  });
}

/** Attempts that overlap share one listener, because only one can have the port. */
function listenFor(attempt: Attempt, redirect: URL): Promise<void> {
  const listener = listeners.get(redirect.origin) ?? startListener(redirect);
  listeners.set(redirect.origin, listener);
  listener.attempts.add(attempt);
  addAbortListener(attempt.ended, () => {
    listener.attempts.delete(attempt);
    if (listener.attempts.size > 0) return;
    listeners.delete(redirect.origin);
    listener.close();
  });
  return listener.ready;
}

function startListener({ origin, hostname, host, port }: URL): Listener {
  const attempts = new Set<Attempt>();
  const closing = new AbortController();
  const { signal } = closing;

  const answer: RequestListener = (request, response) => {
    const url = origin + (request.url ?? '');
    // Any program on this computer can connect, so only the expected `state` ends an attempt.
    const attempt = [...attempts].find(
      (each) =>
        request.method === 'GET' &&
        !each.isOver() &&
        isCallback(url, each.request) &&
        new URL(url).searchParams.getAll('state').join() === each.request.state,
    );
    respond(response, attempt !== undefined);
    attempt?.complete(url);
  };

  async function listen(): Promise<void> {
    // A browser may resolve `localhost` to IPv4 or IPv6, so we listen on both.
    const addresses =
      hostname === 'localhost' ? ['127.0.0.1', '::1'] : [hostname.replace(/[[\]]/g, '')];
    for (const address of addresses) {
      const server = createServer({ maxHeaderSize: MAX_HEADER_BYTES }, answer);
      signal.addEventListener('abort', () => {
        setTimeout(() => server.closeAllConnections(), LINGER_MS).unref();
      });
      try {
        server.listen({ port: Number(port || 80), host: address, signal });
        await once(server, 'listening', { signal });
      } catch (error) {
        const { code } = error as NodeJS.ErrnoException;
        const lacksIpv6 = address === addresses[1] && code !== 'EADDRINUSE';
        if (!lacksIpv6) throw new SignInError({ code: 'port-busy', host, remoteCode: code });
      }
    }
  }
  return { attempts, ready: listen(), close: () => closing.abort() };
}

function respond(response: ServerResponse, isOurs: boolean): void {
  const lines = PAGES.map((page) => page[isOurs ? 'done' : 'stray']);
  response.writeHead(isOurs ? 200 : 400, {
    'content-type': 'text/html; charset=utf-8',
    'content-security-policy': "default-src 'none'; style-src 'unsafe-inline'",
    'cache-control': 'no-store',
    'referrer-policy': 'no-referrer',
    connection: 'close',
  });
  response.end(`<!doctype html><meta name="color-scheme" content="light dark">
<title>钉钉登录 DingTalk Sign-In</title>
<body style="font: 18px system-ui; text-align: center; margin-top: 30vh"><p>${lines.join('<p>')}`);
}
