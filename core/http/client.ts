import { SignInError } from '../problems/error.ts';
import type { Problem, ProblemCode } from '../problems/problem.ts';

export type HttpMethod = 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';

export interface HttpRequest {
  readonly method: HttpMethod;
  readonly url: URL;
  readonly headers: Readonly<Record<string, string>>;
  readonly body?: string;
  /** The time limit for the whole request, including the reply's body and any retries. */
  readonly timeoutMs: number;
  readonly maxBytes: number;
  /** Only for a request that carries no token, because the headers go to the new address too. */
  readonly followsRedirects?: boolean;
  /** Set only on a request that is safe to repeat. It says whether a reply is a temporary error. */
  readonly shouldRetry?: (reply: HttpReply) => boolean;
}

export interface RawReply {
  readonly status: number;
  readonly headers: Readonly<Record<string, string | string[] | undefined>>;
  readonly bytes: Buffer;
}

export interface HttpReply extends RawReply {
  readonly text: string;
}

/** A network stack, Chromium's or Node's. It sends a request once, and fails with a `SignInError`. */
export type Transport = (request: HttpRequest) => Promise<RawReply>;

/** Sends a request through a transport, with retries. It fails only with a `SignInError`. */
export type HttpClient = (request: HttpRequest) => Promise<HttpReply>;

let loading: Promise<typeof import('./send-with-got.ts')> | undefined;

/** The one HTTP client. The app, the library, the broker and `doctor` differ only in the transport. */
export function createHttpClient(transport: Transport): HttpClient {
  return async (request) => {
    // got is our largest module, so it is not loaded until the first request.
    const { sendWithGot } = await (loading ??= import('./send-with-got.ts'));
    return sendWithGot(transport, request);
  };
}

/** Loads got and runs it once with no network, so that the first real request is quick. */
export async function warmUpHttpClient(): Promise<void> {
  const send = createHttpClient(() =>
    Promise.resolve({ status: 200, headers: {}, bytes: Buffer.from('{}') }),
  );
  const limits = { timeoutMs: 1000, maxBytes: 2 };
  await send({
    method: 'POST',
    url: new URL('http://localhost'),
    headers: {},
    body: '{}',
    ...limits,
  });
}

/** Whether a second copy of the request could use a token twice, or repeat a change. */
export function isSentAtMostOnce({ method, shouldRetry }: HttpRequest): boolean {
  return method !== 'GET' && !shouldRetry;
}

/** Chromium's codes and Node's. The first match wins. */
const NETWORK_ERRORS: readonly (readonly [RegExp, ProblemCode])[] = [
  [/CLIENT_AUTH|CERTIFICATE_REQUIRED|ALERT_BAD_CERTIFICATE/, 'client-certificate-needed'],
  [/PROXY|TUNNEL|SOCKS|_PAC_|UND_ERR_PRX/, 'proxy'],
  [/INTERNET_DISCONNECTED|NETWORK_CHANGED|NETWORK_IO_SUSPENDED|ENETUNREACH|ENETDOWN/, 'offline'],
  [/NAME_NOT_RESOLVED|NAME_RESOLUTION|_DNS_|ENOTFOUND|EAI_AGAIN/, 'dns'],
  [/_AUTH_(CREDENTIALS|SCHEME|ENVIRONMENT)|SECURITY_LIBRARY/, 'password-needed'],
  [/CERT|UNABLE_TO_VERIFY/, 'certificate'],
  [/SSL|TLS|EPROTO/, 'secure-connection'],
  [
    /REDIRECT|HEADERS_(MULTIPLE|TOO_BIG|OVERFLOW)|INVALID_\w*RESPONSE|DECODING|HPE_/,
    'unexpected-reply',
  ],
  [/TIMED_?OUT|TIMEOUT/, 'timeout'],
];

export function networkProblem(remoteCode: string | undefined, host: string): Problem {
  const match = NETWORK_ERRORS.find(([pattern]) => pattern.test(remoteCode ?? ''));
  return { code: match?.[1] ?? 'unreachable', host, remoteCode };
}

export async function readLimited(
  body: AsyncIterable<Uint8Array>,
  { url, maxBytes }: HttpRequest,
): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  let length = 0;
  for await (const chunk of body) {
    length += chunk.length;
    if (length > maxBytes) throw new SignInError({ code: 'reply-too-large', host: url.host });
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/** This is Chromium's limit. Gateways and single sign-on can exceed Node's default of 16 KiB. */
export const MAX_HEADER_BYTES = 256 * 1024;
