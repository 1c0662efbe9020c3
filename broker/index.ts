import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { getRequestListener } from '@hono/node-server';
import { createDingTalkApi } from '../core/dingtalk/api.ts';
import { createHttpClient } from '../core/http/client.ts';
import { MAX_HEADER_BYTES } from '../core/http/types.ts';
import { createNodeTransport } from './node-transport.ts';
import { Pacing } from './pacing.ts';
import { brokerRoutes, type RouteDeps } from './routes.ts';

/** A request must arrive within this time, so that a slow caller cannot hold a connection open. */
const REQUEST_TIMEOUT_MS = 10_000;

/** This is longer than a proxy's usual minute, so that the proxy closes idle connections first. */
const KEEP_ALIVE_MS = 75_000;

/** Shutdown waits longer than the queue and the slowest call to DingTalk can take. */
const SHUTDOWN_LIMIT_MS = 75_000;

export interface BrokerOptions extends Omit<RouteDeps, 'http' | 'dingtalk' | 'pacing'> {
  /** Calls a second to each of DingTalk's APIs. */
  readonly dingtalkRate: number;
  readonly host: string;
  readonly port: number;
}

export interface Broker {
  readonly url: string;
  /** Stops listening, and resolves when the requests in flight have been answered. */
  close(): Promise<void>;
}

export async function startBroker(options: BrokerOptions): Promise<Broker> {
  const pacing = new Pacing(options.dingtalkRate);
  const transport = createNodeTransport(process.env);
  const http = createHttpClient({ transport, waitForTurn: pacing.waitForTurn });
  const settings = { ...options.settings, brokerUrl: undefined };
  const dingtalk = createDingTalkApi(http, settings, options.idTokens?.sign);
  const routes = brokerRoutes({ ...options, settings, http, dingtalk, pacing });
  const listener = getRequestListener(routes.fetch);

  const server = createServer(
    {
      requestTimeout: REQUEST_TIMEOUT_MS,
      connectionsCheckingInterval: REQUEST_TIMEOUT_MS / 2,
      keepAliveTimeout: KEEP_ALIVE_MS,
      maxHeaderSize: MAX_HEADER_BYTES,
    },
    (request, response) => {
      response.setHeader('cache-control', 'no-store');
      // `server.close` leaves a busy connection open, so it is ended after its reply.
      response.once('finish', () => server.listening || request.socket.end());
      void listener(request, response);
    },
  );
  await once(server.listen(options.port, options.host), 'listening');
  const { address, family, port } = server.address() as AddressInfo;

  return {
    url: `http://${family === 'IPv6' ? `[${address}]` : address}:${port}`,
    async close() {
      const limit = setTimeout(() => server.closeAllConnections(), SHUTDOWN_LIMIT_MS);
      await once(server.close(), 'close');
      clearTimeout(limit);
    },
  };
}
