import { got, type BeforeRequestHook } from 'got';
import ResponseLike from 'responselike';
import { SignInError } from './errors.ts';
import { networkProblem, readLimited, type HttpRequest, type Transport } from './transport.ts';

export type Fetch = (url: string, init: RequestInit) => Promise<Response>;

/**
 * got, sending through the given `fetch` instead of Node's sockets. With an Electron session's,
 * API calls take the system proxy and trust the OS's certificates, as the login page does.
 */
export function createGotTransport(fetch: Fetch): Transport {
  return async (request) => {
    const { url, method, headers, body } = request;
    // got's own time limits watch a socket, and here it has none.
    const deadline = new AbortController();
    const timer = setTimeout(() => deadline.abort(), request.timeoutMs);
    try {
      const reply = await got(url, {
        method,
        headers: { ...headers, 'user-agent': 'dingtalk-signin' },
        body,
        retry: { limit: 0 },
        followRedirect: false,
        decompress: false,
        throwHttpErrors: false,
        hooks: { beforeRequest: [sendThrough(fetch, request, deadline.signal)] },
      });
      return { status: reply.statusCode, text: reply.body };
    } catch (error) {
      if (deadline.signal.aborted) throw new SignInError({ code: 'timeout', host: url.host });
      throw explain(error as Error, url.host);
    } finally {
      clearTimeout(timer);
      deadline.abort(); // Stops the download of a reply that was refused half-read.
    }
  };
}

function sendThrough(fetch: Fetch, request: HttpRequest, signal: AbortSignal): BeforeRequestHook {
  return async ({ method, headers, body }) => {
    const sentHeaders = new Headers(headers as Record<string, string>);
    sentHeaders.delete('content-length'); // Chromium sets it, and refuses to be told.
    const reply = await fetch(request.url.href, {
      method,
      headers: sentHeaders,
      body: body as string | undefined,
      signal,
      redirect: 'error',
      cache: 'no-store',
      credentials: 'omit',
    });
    return new ResponseLike({
      statusCode: reply.status,
      headers: {},
      body: reply.body ? await readLimited(reply.body, request) : Buffer.alloc(0),
      url: request.url.href,
    });
  };
}

/** got's error is not kept as the cause: it holds the request, secret and all. */
function explain({ cause, message }: Error, host: string): SignInError {
  if (cause instanceof SignInError) return cause;
  if (/redirect/i.test(message)) {
    return new SignInError({ code: 'unexpected-reply', host, remoteCode: 'redirect' });
  }
  return new SignInError(networkProblem(/ERR_[A-Z0-9_]+/.exec(message)?.[0], host));
}
