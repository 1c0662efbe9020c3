import { once } from 'node:events';
import {
  createServer,
  request,
  type IncomingMessage,
  type RequestListener,
  type ServerResponse,
} from 'node:http';
import http2 from 'node:http2';
import https from 'node:https';
import type { AddressInfo, Server, Socket } from 'node:net';
import type { TLSSocket } from 'node:tls';
import { issue } from './certificates.ts';

export async function listen(server: Server) {
  const sockets = new Set<Socket>();
  server.on('connection', (socket) => sockets.add(socket));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const host = `127.0.0.1:${(server.address() as AddressInfo).port}`;
  const dropConnections = () => sockets.forEach((socket) => socket.destroy());
  const close = async () => {
    dropConnections();
    await new Promise((resolve) => server.close(resolve));
  };
  return { host, url: `http://${host}`, dropConnections, close };
}

export function serve(listener: RequestListener) {
  return listen(createServer(listener));
}

/** An address on which a server has just stopped listening. */
export async function closedUrl() {
  const server = await serve(() => undefined);
  await server.close();
  return server.url;
}

export function servePage(html: string) {
  return serve((_request, response) => response.setHeader('content-type', 'text/html').end(html));
}

const selfSigned = () => issue('127.0.0.1');

export async function serveWithBadCertificate() {
  const requests: unknown[] = [];
  const server = await listen(
    https.createServer(await selfSigned(), ({ url }, response) => {
      requests.push(url);
      response.end();
    }),
  );
  return { ...server, url: `https://${server.host}`, requests };
}

export function relay(incoming: IncomingMessage, response: ServerResponse, target: string) {
  const { method, headers, url = '' } = incoming;
  const { pathname, search } = new URL(url, target);
  const outgoing = request(
    target + pathname + search,
    { method, headers, agent: false },
    (reply) => {
      delete reply.headers.connection;
      reply.pipe(response.writeHead(reply.statusCode!, reply.headers));
    },
  );
  incoming.pipe(outgoing).on('error', () => response.writeHead(502).end());
}

/** Passes each request to the origin that `choose` names, and notes what was asked for. */
export async function serveRelay(choose: () => string) {
  const urls: string[] = [];
  const server = await serve((incoming, response) => {
    urls.push(incoming.url ?? '');
    relay(incoming, response, choose());
  });
  return { ...server, urls };
}

/** Fronts `target` with TLS, and notes who has shown a certificate. */
export async function serveTlsRelay(target: string, options: https.ServerOptions) {
  const callers = new Set<string>();
  const server = await listen(
    https.createServer(options, (incoming, response) => {
      callers.add((incoming.socket as TLSSocket).getPeerCertificate().subject?.CN ?? 'nobody');
      relay(incoming, response, target);
    }),
  );
  return { ...server, url: `https://${server.host}`, callers };
}

/** Fronts `target` with HTTP/2, and drops its own connections when the target drops one. */
export async function serveHttp2Relay(target: string) {
  const server = await listen(
    http2.createSecureServer(await selfSigned(), (incoming, response) => {
      const plain = Object.entries(incoming.headers).filter(([name]) => !name.startsWith(':'));
      const options = { method: incoming.method, headers: Object.fromEntries(plain), agent: false };
      const outgoing = request(target + incoming.url, options, (reply) =>
        reply.pipe(response.writeHead(reply.statusCode!)),
      );
      incoming.pipe(outgoing).on('error', () => server.dropConnections());
    }),
  );
  return { ...server, url: `https://${server.host}` };
}
