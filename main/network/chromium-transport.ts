import { addAbortListener } from 'node:events';
import { net, type ClientRequest, type IncomingMessage, type Session } from 'electron';
import ResponseLike from 'responselike';
import { networkProblem } from '../../core/http/network-errors.ts';
import type { HttpRequest } from '../../core/http/types.ts';
import { SignInError } from '../../core/problems/error.ts';
import { isSecure } from '../../core/settings/text.ts';
import { hostOf, type Credentials, type Passwords } from './passwords.ts';

export interface ChromiumOptions {
  readonly session: Session;
  readonly passwords: Passwords;
  readonly signal: AbortSignal;
  readonly onRedirect: (url: URL) => void;
}

/**
 * Sends one request through Chromium, so that it uses the same proxy and certificates as the login
 * page. `session.fetch` is not used: it throws on a non-Latin-1 header, and cannot give a password.
 */
export function sendWithChromium(
  request: HttpRequest,
  { session, passwords, signal, onRedirect }: ChromiumOptions,
): Promise<ResponseLike> {
  const { url, method, headers, body } = request;
  return new Promise((resolve, reject) => {
    signal.throwIfAborted();
    const outgoing = net.request({
      session,
      method,
      url: url.href,
      headers: withoutBodyHeaders(headers),
      redirect: 'manual',
      cache: 'no-store',
      credentials: 'omit',
    });
    const fail = (error: Error): void => {
      const problem = networkProblem(/ERR_[A-Z0-9_]+/.exec(error.message)?.[0], url.host);
      reject(error instanceof SignInError ? error : new SignInError(problem));
      outgoing.abort();
    };
    const succeed = (statusCode: number, given: object, bytes: Buffer): void =>
      resolve(
        new ResponseLike({
          url: url.href,
          statusCode,
          headers: withoutBodyHeaders(given),
          body: bytes,
        }),
      );

    addAbortListener(signal, () => fail(signal.reason as Error));
    answerProxyChallenges(outgoing, url.origin, passwords, fail);
    outgoing.on('redirect', (status, _method, location) => {
      if (!request.followsRedirects || !isSecure(new URL(location))) {
        succeed(status, { location }, Buffer.alloc(0));
        return outgoing.abort();
      }
      onRedirect(new URL(location));
      outgoing.followRedirect();
    });
    outgoing.on('error', fail);
    outgoing.on('response', (incoming) => {
      readBody(incoming, request)
        .then((bytes) => succeed(incoming.statusCode, incoming.headers, bytes))
        .catch(fail);
    });
    outgoing.end(body);
  });
}

/**
 * A proxy that asks for a password has not forwarded the request, so answering does not repeat it.
 */
export function answerProxyChallenges(
  outgoing: ClientRequest,
  url: string,
  passwords: Passwords,
  fail: (error: Error) => void,
): void {
  let given: Credentials | undefined;
  outgoing.on('login', (authInfo, answer) => {
    if (!authInfo.isProxy) return answer();
    passwords.findOrAsk({ ...authInfo, url }, given).then((credentials) => {
      given = credentials;
      if (credentials) answer(credentials.userName, credentials.password);
      else fail(new SignInError({ code: 'proxy-password-needed', host: hostOf(authInfo) }));
    }, fail);
  });
}

/** got sees the body only when all of it has arrived, so the size is checked here too. */
async function readBody(
  incoming: IncomingMessage,
  { url, maxBytes }: HttpRequest,
): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  let length = 0;
  // It is a readable stream, though its type does not say so.
  for await (const chunk of incoming as unknown as AsyncIterable<Uint8Array>) {
    length += chunk.length;
    if (length > maxBytes) throw new SignInError({ code: 'reply-too-large', host: url.host });
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/** Chromium sets and applies these itself, so they do not describe the body that got sees. */
function withoutBodyHeaders(headers: object): Record<string, string> {
  const kept = Object.entries(headers).filter(
    ([name]) => !/^content-(length|encoding)$/.test(name),
  );
  return Object.fromEntries(kept.map(([name, value]) => [name, String(value)]));
}
