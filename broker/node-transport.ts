import http from 'node:http';
import https from 'node:https';
import type { Transport } from '../core/http/types.ts';
import { ProxyTunnel } from './proxy-tunnel.ts';
import { bypassesProxy, readNoProxy, readProxy } from './proxy-variables.ts';

/** A server may close an idle connection just as a code is sent on it, so none is kept open. */
const DIRECT = {
  http: new http.Agent({ keepAlive: false }),
  https: new https.Agent({ keepAlive: false }),
};

/**
 * Lets got use Node's own sockets, for the broker and `doctor`, which have no Chromium. With
 * `rejectUnauthorized`, certificates are checked even if NODE_TLS_REJECT_UNAUTHORIZED is 0.
 */
export function createNodeTransport(
  environment: NodeJS.ProcessEnv,
  tls: { readonly rejectUnauthorized?: true } = {},
): Transport {
  const httpProxy = readProxy(environment, 'HTTP_PROXY');
  const httpsProxy = readProxy(environment, 'HTTPS_PROXY') ?? httpProxy;
  const noProxy = readNoProxy(environment);

  return (request, signal) => {
    const proxy = request.url.protocol === 'https:' ? httpsProxy : httpProxy;
    if (!proxy || bypassesProxy(request.url, noProxy)) return { agent: DIRECT, https: tls };
    const tunnel = new ProxyTunnel(proxy, request, { ...tls, signal });
    return { agent: { http: tunnel, https: tunnel }, https: tls };
  };
}
