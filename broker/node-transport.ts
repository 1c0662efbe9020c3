import { EventEmitter } from 'node:events';
import { EnvHttpProxyAgent, type Dispatcher } from 'undici';
import {
  MAX_HEADER_BYTES,
  networkProblem,
  readLimited,
  type Transport,
} from '../core/http/transport.ts';
import { SignInError } from '../core/problems/error.ts';

export function createDispatcher(): Dispatcher {
  try {
    // No request lasts long enough for TCP's own probes to help, and Wine cannot connect with them.
    const connect = { keepAlive: false };
    return new EnvHttpProxyAgent({ connect, maxHeaderSize: MAX_HEADER_BYTES });
  } catch (cause) {
    const message = 'HTTPS_PROXY and HTTP_PROXY must be whole URLs, such as http://proxy:8080.';
    throw new Error(message, { cause });
  }
}

/** Node's network stack, for the broker and `doctor`, which have no Chromium. */
export function createNodeTransport(dispatcher: Dispatcher): Transport {
  return async (request) => {
    const { url, method, headers, body } = request;
    // undici takes an emitter as its signal, which is much cheaper than an AbortController.
    const deadline = Object.assign(new EventEmitter(), { aborted: false });
    const timer = setTimeout(() => {
      deadline.aborted = true;
      deadline.emit('abort');
    }, request.timeoutMs);
    try {
      const reply = await dispatcher.request({
        origin: url.origin,
        path: url.pathname + url.search,
        method,
        headers,
        body,
        signal: deadline,
      });
      const bytes = await readLimited(reply.body, request);
      return { status: reply.statusCode, headers: reply.headers, bytes };
    } catch (error) {
      if (error instanceof SignInError) throw error;
      if (deadline.aborted) throw new SignInError({ code: 'timeout', host: url.host });
      throw new SignInError(networkProblem(codeOf(error as NodeJS.ErrnoException), url.host));
    } finally {
      clearTimeout(timer);
    }
  };
}

/** undici reports a proxy's refusal under its general code for an aborted request. */
function codeOf({ code, message }: NodeJS.ErrnoException): string | undefined {
  return message.startsWith('Proxy response') ? 'PROXY_REFUSED' : code;
}
