import { createHash } from 'node:crypto';
import { createServer, type IncomingMessage } from 'node:http';
import { connect } from 'node:net';
import type { Page } from '@playwright/test';
import { listen, relay, serve } from './servers.ts';

export const USER = 'xiaoyu';
export const PASSWORD = '密码 hunter:2';

const md5 = (text: string) => createHash('md5').update(text).digest('hex');

/** The second message of NTLM's handshake, with an empty target. */
const NTLM_CHALLENGE = Buffer.from(
  `4e544c4d53535000 02000000 0000000030000000 01828800 0123456789abcdef ${'00'.repeat(8)} 0000000030000000`.replaceAll(
    ' ',
    '',
  ),
  'hex',
).toString('base64');

/** Each gives the challenge to send, or nothing if the header is good. */
const SCHEMES = {
  Basic: (header: string) =>
    header === `Basic ${Buffer.from(`${USER}:${PASSWORD}`).toString('base64')}`
      ? undefined
      : 'Basic realm="Head office"',
  Digest(header: string, { method }: IncomingMessage) {
    const uri = /uri="(.*?)"/.exec(header)?.[1];
    const right = md5(`${md5(`${USER}:Head office:${PASSWORD}`)}:once:${md5(`${method}:${uri}`)}`);
    return header.includes(right) ? undefined : 'Digest realm="Head office", nonce="once"';
  },
  // Only the user's name is checked, since the proof needs MD4, which Node has dropped.
  NTLM(header: string) {
    const message = Buffer.from(header.slice('NTLM '.length), 'base64');
    if (message[8] === 1) return `NTLM ${NTLM_CHALLENGE}`;
    return message.includes(Buffer.from(USER, 'utf16le')) ? undefined : 'NTLM';
  },
  Negotiate: () => 'Negotiate',
};

export type Scheme = keyof typeof SCHEMES;

/** A company login in front of `target`. */
export function serveGuardedSite(target: string, scheme: Scheme) {
  return serve((incoming, response) => {
    const challenge = SCHEMES[scheme](incoming.headers.authorization ?? '', incoming);
    if (!challenge) return relay(incoming, response, target);
    response.writeHead(401, { 'www-authenticate': challenge, 'content-length': 0 }).end();
  });
}

/** A proxy that demands a password. It leads only to `target`, and tunnels only to loopback. */
export async function serveGuardedProxy(target: string, scheme: Scheme = 'Basic') {
  const state = { hasNewPassword: false, refusals: 0 };
  const check = (incoming: IncomingMessage) => {
    const header = state.hasNewPassword ? '' : (incoming.headers['proxy-authorization'] ?? '');
    const challenge = SCHEMES[scheme](header, incoming);
    if (challenge) state.refusals++;
    return challenge;
  };
  const server = createServer((incoming, response) => {
    const challenge = check(incoming);
    delete incoming.headers['proxy-authorization'];
    if (!challenge) return relay(incoming, response, target);
    response.writeHead(407, { 'proxy-authenticate': challenge, 'content-length': 0 }).end();
  }).on('connect', (incoming, socket) => {
    socket.on('error', () => undefined);
    const challenge = check(incoming);
    if (challenge)
      return socket.end(
        `HTTP/1.1 407 No\r\nproxy-authenticate: ${challenge}\r\nconnection: close\r\n\r\n`,
      );
    const onward = connect(Number(incoming.url!.split(':')[1]), '127.0.0.1', () => {
      socket.write('HTTP/1.1 200 OK\r\n\r\n');
      socket.pipe(onward).pipe(socket);
    }).on('error', () => socket.destroy());
  });
  const listening = await listen(server);
  const switches = [`--proxy-server=${listening.host}`, '--proxy-bypass-list=<-loopback>'];
  return Object.assign(state, listening, { switches });
}

export async function answerPrompt(
  page: Page,
  { user = USER, password = PASSWORD, remember = false } = {},
) {
  await page.getByLabel('User name').fill(user);
  await page.getByLabel('Password', { exact: true }).fill(password);
  if (remember) await page.getByLabel('Remember').check();
  await page.getByRole('button', { name: 'Continue' }).click();
}
