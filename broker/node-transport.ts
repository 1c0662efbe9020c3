import { EventEmitter } from 'node:events';
import { EnvHttpProxyAgent } from 'undici';
import {
  MAX_HEADER_BYTES,
  networkProblem,
  readLimited,
  type Transport,
} from '../core/http/client.ts';
import { SignInError } from '../core/problems/error.ts';
import type { Problem } from '../core/problems/problem.ts';
import { findProxyMistake, readNoProxy, readProxy, type ProxyVariable } from './proxy-variables.ts';

/** Shorter than any request's limit, so that a proxy which never answers is named as the cause. */
const CONNECT_TIMEOUT_MS = 8000;

export interface NodeNetwork {
  readonly transport: Transport;
  /** Resolves when the requests in progress have ended. */
  close(): Promise<void>;
}

/**
 * Node's network stack, for the broker and `doctor`, which have no Chromium. With
 * `rejectUnauthorized`, certificates are checked even if NODE_TLS_REJECT_UNAUTHORIZED is 0.
 */
export function openNodeNetwork(
  environment: NodeJS.ProcessEnv,
  tls: { readonly rejectUnauthorized?: true } = {},
): NodeNetwork {
  const httpProxy = readProxy(environment, 'HTTP_PROXY');
  const httpsProxy = readProxy(environment, 'HTTPS_PROXY') ?? httpProxy;
  const dispatcher = new EnvHttpProxyAgent({
    httpProxy: httpProxy?.url.href ?? '',
    httpsProxy: httpsProxy?.url.href ?? '',
    noProxy: readNoProxy(environment),
    // No request lasts long enough for TCP keep-alive to help, and Wine cannot connect with it.
    connect: { keepAlive: false, ...tls },
    proxyTls: { timeout: CONNECT_TIMEOUT_MS, ...tls },
    maxHeaderSize: MAX_HEADER_BYTES,
  });

  const transport: Transport = async (request) => {
    const { url, method, headers, body } = request;
    // undici takes an emitter as its signal, which is much cheaper than an AbortController.
    const signal = Object.assign(new EventEmitter(), { aborted: false });
    const timer = setTimeout(() => {
      signal.aborted = true;
      signal.emit('abort');
    }, request.timeoutMs);
    try {
      const path = url.pathname + url.search;
      const reply = await dispatcher.request({
        origin: url.origin,
        path,
        method,
        headers,
        body,
        signal,
      });
      const bytes = await readLimited(reply.body, request);
      return { status: reply.statusCode, headers: reply.headers, bytes };
    } catch (error) {
      if (error instanceof SignInError) throw error;
      if (signal.aborted) throw new SignInError({ code: 'timeout', host: url.host });
      const proxy = url.protocol === 'https:' ? httpsProxy : httpProxy;
      throw new SignInError(explainFailure(error as Error, url.host, proxy));
    } finally {
      clearTimeout(timer);
    }
  };
  return { transport, close: () => dispatcher.close() };
}

function explainFailure(
  error: NodeJS.ErrnoException,
  host: string,
  proxy?: ProxyVariable,
): Problem {
  // undici reports a proxy's refusal under its general code for an aborted request.
  const remoteCode = error.message.startsWith('Proxy response') ? 'PROXY_REFUSED' : error.code;
  const reason = proxy && findProxyMistake(proxy, error);
  if (!reason) return networkProblem(remoteCode, host);
  return { code: 'proxy', host, remoteCode, issues: [{ reason, location: proxy.name }] };
}
