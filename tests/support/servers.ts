import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { createServer, request, type RequestListener } from 'node:http';
import http2 from 'node:http2';
import https from 'node:https';
import type { AddressInfo, Server, Socket } from 'node:net';

async function listen(server: Server) {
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

function selfSigned() {
  const command = 'req -x509 -newkey rsa:2048 -nodes -subj /CN=127.0.0.1 -keyout - -out -';
  const pem = execFileSync('openssl', command.split(' '), { stdio: 'pipe' });
  return { key: pem, cert: pem };
}

export async function serveWithBadCertificate() {
  const requests: unknown[] = [];
  const server = await listen(
    https.createServer(selfSigned(), ({ url }, response) => {
      requests.push(url);
      response.end();
    }),
  );
  return { ...server, url: `https://${server.host}`, requests };
}

/** Passes each request to the origin that `choose` names, and notes what was asked for. */
export async function serveRelay(choose: () => string) {
  const urls: string[] = [];
  const server = await serve((incoming, response) => {
    const { method, headers, url = '' } = incoming;
    const target = choose();
    const { pathname, search } = new URL(url, target);
    urls.push(url);
    const outgoing = request(
      target + pathname + search,
      { method, headers, agent: false },
      (reply) => reply.pipe(response.writeHead(reply.statusCode!, reply.headers)),
    );
    incoming.pipe(outgoing).on('error', () => response.writeHead(502).end());
  });
  return { ...server, urls };
}

/** Fronts `target` with HTTP/2, and drops its own connections when the target drops one. */
export async function serveHttp2Relay(target: string) {
  const server = await listen(
    http2.createSecureServer(selfSigned(), (incoming, response) => {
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
