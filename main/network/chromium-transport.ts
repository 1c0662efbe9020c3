import { net, type ClientRequest, type IncomingMessage, type Session } from 'electron';
import {
  networkProblem,
  readLimited,
  type HttpRequest,
  type RawReply,
} from '../../core/http/client.ts';
import { SignInError } from '../../core/problems/error.ts';
import type { Problem } from '../../core/problems/problem.ts';
import { isSecure } from '../../core/settings/text.ts';
import { hostOf, type Credentials, type Passwords } from './passwords.ts';
import type { PausableTimeouts } from './timeouts.ts';

export interface TransportDeps {
  readonly passwords: Passwords;
  readonly timeouts: PausableTimeouts;
}

/**
 * Sends one request through Chromium, so that it uses the same proxy and certificates as the login
 * page. `session.fetch` is not used: it throws on a non-Latin-1 header, and cannot give a password.
 */
export function sendWithChromium(
  session: Session,
  request: HttpRequest,
  { passwords, timeouts }: TransportDeps,
  onRedirect: (url: URL) => void,
): Promise<RawReply> {
  const { url, method, headers, body } = request;
  const { host } = url;
  return new Promise((resolve, reject) => {
    const outgoing = net.request({
      session,
      method,
      url: url.href,
      headers,
      redirect: 'manual',
      cache: 'no-store',
      credentials: 'omit',
    });
    const fail = (problem: Problem): void => {
      cancelTimeout();
      reject(new SignInError(problem));
      outgoing.abort();
    };
    const failWith = (error: Error): void =>
      fail(
        error instanceof SignInError
          ? error.problem
          : networkProblem(/ERR_[A-Z0-9_]+/.exec(error.message)?.[0], host),
      );
    const cancelTimeout = timeouts.set(request.timeoutMs, () => fail({ code: 'timeout', host }));

    answerProxyChallenges(outgoing, url.origin, passwords, failWith);
    outgoing.on('redirect', (status, _method, location) => {
      if (!request.followsRedirects || !isSecure(new URL(location))) {
        cancelTimeout();
        resolve({ status, headers: { location }, bytes: Buffer.alloc(0) });
        return outgoing.abort();
      }
      onRedirect(new URL(location));
      outgoing.followRedirect();
    });
    outgoing.on('error', failWith);
    outgoing.on('response', (incoming) => {
      read(incoming, request).then(resolve, failWith).finally(cancelTimeout);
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

async function read(incoming: IncomingMessage, request: HttpRequest): Promise<RawReply> {
  // It is a readable stream, though its type does not say so.
  const bytes = await readLimited(incoming as unknown as AsyncIterable<Uint8Array>, request);
  return { status: incoming.statusCode, headers: incoming.headers, bytes };
}
