import { createServer, connect, type Socket } from 'node:net';
import { expect, test, vi } from 'vitest';
import { createNodeTransport } from '../../broker/node-transport.ts';
import { bypassesProxy } from '../../broker/proxy-variables.ts';
import { createHttpClient } from '../../core/http/client.ts';
import { listen, serve } from '../support/servers.ts';

function get(url: string, environment: NodeJS.ProcessEnv) {
  const send = createHttpClient({ transport: createNodeTransport(environment) });
  return send({ method: 'GET', url: new URL(url), headers: {}, timeoutMs: 1000, maxBytes: 100 });
}

test.each(['http', 'https', 'socks5'])(
  'a silent %s proxy is named within the time limit, and no socket is left',
  async (scheme) => {
    const sockets = new Set<Socket>();
    const proxy = await listen(
      createServer((socket) => {
        sockets.add(socket.resume().on('close', () => sockets.delete(socket)));
      }),
    );
    const HTTPS_PROXY = `${scheme}://${proxy.host}`;
    await expect(get('https://127.0.0.1:1', { HTTPS_PROXY })).rejects.toMatchObject({
      problem: {
        code: 'proxy',
        issues: [{ reason: 'proxy-unreachable', location: 'HTTPS_PROXY' }],
      },
    });
    await vi.waitUntil(() => sockets.size === 0, 5000);
    await proxy.close();
  },
);

test('a SOCKS proxy is given the host’s name, and carries the request', async () => {
  const server = await serve((_request, response) => response.end('good'));
  let name = '';
  const proxy = await listen(
    createServer((socket) => {
      socket.once('data', () => {
        socket.write(Buffer.from([5, 0]));
        socket.once('data', (request) => {
          name = request.subarray(5, -2).toString();
          socket.write(Buffer.from([5, 0, 0, 1, 0, 0, 0, 0, 0, 0]));
          socket.pipe(connect(+new URL(server.url).port, '127.0.0.1')).pipe(socket);
        });
      });
    }),
  );
  const reply = await get('http://localhost:1', { HTTP_PROXY: `socks5://${proxy.host}` });
  expect([reply.text, name]).toEqual(['good', 'localhost']);
  await Promise.all([proxy.close(), server.close()]);
});

test.each([
  ['*', true],
  ['a.com,dingtalk.com', true],
  ['.dingtalk.com', true],
  ['a.com *.DingTalk.com:443', true],
  ['api.dingtalk.com:8443', false],
  ['talk.com', false],
  ['', false],
])('NO_PROXY=%s covers api.dingtalk.com: %s', (noProxy, expected) => {
  expect(bypassesProxy(new URL('https://api.dingtalk.com'), noProxy)).toBe(expected);
});
