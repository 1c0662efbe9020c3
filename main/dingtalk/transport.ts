import { SignInError } from './errors.ts';
import type { Problem, ProblemCode } from './problem.ts';

export type HttpMethod = 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';

export interface HttpRequest {
  readonly method: HttpMethod;
  readonly url: URL;
  readonly headers: Readonly<Record<string, string>>;
  readonly body?: string;
  /** For the whole exchange, the reply's body included. */
  readonly timeoutMs: number;
  readonly maxBytes: number;
  /** It spends a code or a refresh token, so it must never be sent a second time. */
  readonly isOneUse?: boolean;
}

export interface HttpReply {
  readonly status: number;
  readonly text: string;
}

/** Retries nothing, follows no redirect, and fails only with a `SignInError`. */
export type Transport = (request: HttpRequest) => Promise<HttpReply>;

/** Chromium's codes and Node's. The first match wins. */
const NETWORK_FAULTS: readonly (readonly [RegExp, ProblemCode])[] = [
  [/PROXY|TUNNEL|SOCKS|_PAC_|UND_ERR_PRX/, 'proxy'],
  [/INTERNET_DISCONNECTED|NETWORK_CHANGED|NETWORK_IO_SUSPENDED|ENETUNREACH|ENETDOWN/, 'offline'],
  [/NAME_NOT_RESOLVED|NAME_RESOLUTION|_DNS_|ENOTFOUND|EAI_AGAIN/, 'dns'],
  [/CERT|SSL|TLS|UNABLE_TO_VERIFY/, 'certificate'],
  [/TIMED_?OUT|TIMEOUT/, 'timeout'],
];

export function networkProblem(remoteCode: string | undefined, host: string): Problem {
  const fault = NETWORK_FAULTS.find(([pattern]) => pattern.test(remoteCode ?? ''));
  return { code: fault?.[1] ?? 'unreachable', host, remoteCode };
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
