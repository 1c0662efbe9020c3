import {
  got,
  RequestError,
  RetryError,
  type AfterResponseHook,
  type BeforeRequestHook,
  type Options,
  type Response,
  type RetryFunction,
} from 'got';
import ResponseLike from 'responselike';
import { SignInError, toProblem } from '../problems/error.ts';
import type { HttpReply, HttpRequest, RawReply, Transport } from './client.ts';

const RETRY_DELAYS_MS = [1000, 2000];

/** A longer `Retry-After` is not waited for. The error is reported, and the caller tries later. */
const LONGEST_DELAY_MS = 5000;

/** A retry is made only if at least this much of the time limit will be left for it. */
const SHORTEST_TRY_MS = 500;

/** Chromium's codes and Node's for a dropped connection, a change of network, or a busy DNS server. */
const TEMPORARY_NETWORK_ERROR =
  /^(ERR_(CONNECTION_RESET|CONNECTION_CLOSED|EMPTY_RESPONSE|NETWORK_CHANGED)|ECONNRESET|EPIPE|EAI_AGAIN|UND_ERR_SOCKET)$/;

/** The state of one request across its tries. got passes it to each hook. */
interface Sending {
  readonly transport: Transport;
  readonly request: HttpRequest;
  readonly deadline: number;
  /** What is left of the time limit for the next try. */
  timeoutMs: number;
}

const sendingOf = ({ context }: Pick<Options, 'context'>): Sending => context.sending as Sending;

/** When this hook returns a response, got uses it and opens no connection of its own. */
const sendThroughTransport: BeforeRequestHook = async (options) => {
  const { transport, request, timeoutMs } = sendingOf(options);
  // got would still prepare Node's socket options, which is slow and of no use here.
  Object.assign(options, { createNativeRequestOptions: Object });
  const headers = withoutBodyHeaders(options.headers);
  const reply = await transport({ ...request, headers, timeoutMs });
  return new ResponseLike({
    url: request.url.href,
    statusCode: reply.status,
    headers: withoutBodyHeaders(reply.headers),
    body: reply.bytes,
  });
};

/** got judges by the status alone, but DingTalk reports a rate limit with 403 or even 200. */
const retryTemporaryErrors: AfterResponseHook = (response, retry) => {
  const { shouldRetry } = sendingOf(response.request.options).request;
  return shouldRetry?.(toReply(response)) ? retry({ preserveHooks: true }) : response;
};

/** Returns 0 to give up. */
const calculateDelay: RetryFunction = ({ error, retryAfter }) => {
  const sending = sendingOf(error.options);
  const isNetworkTemporary = TEMPORARY_NETWORK_ERROR.test(toProblem(error.cause).remoteCode ?? '');
  const isTemporary = error instanceof RetryError || isNetworkTemporary;
  const backoff = RETRY_DELAYS_MS[error.request?.retryCount ?? Infinity];
  if (!sending.request.shouldRetry || !backoff || !isTemporary) return 0;
  const delay = retryAfter && retryAfter > 0 ? retryAfter : backoff * (1 + Math.random() / 10);
  sending.timeoutMs = sending.deadline - performance.now() - delay;
  return delay <= LONGEST_DELAY_MS && sending.timeoutMs >= SHORTEST_TRY_MS ? delay : 0;
};

const client = got.extend({
  followRedirect: false, // A redirect would take the token to another host.
  decompress: false,
  throwHttpErrors: false,
  headers: { 'user-agent': 'dingtalk-signin' },
  hooks: { beforeRequest: [sendThroughTransport], afterResponse: [retryTemporaryErrors] },
  retry: { calculateDelay },
});

/**
 * Sends a request with got, which reaches the network through `transport`. This holds the retry
 * policy: a request that is safe to repeat is tried twice more after a temporary error or a dropped
 * connection, within its time limit. Any other request is sent once.
 */
export async function sendWithGot(transport: Transport, request: HttpRequest): Promise<HttpReply> {
  const { method, url, headers, body, timeoutMs } = request;
  const sending: Sending = {
    transport,
    request,
    timeoutMs,
    deadline: performance.now() + timeoutMs,
  };
  try {
    return toReply(await client(url, { method, headers, body, context: { sending } }));
  } catch (error) {
    if (error instanceof RetryError && error.response) return toReply(error.response);
    // got's own errors hold the request and its secrets, so they must not leave this function.
    const cause = error instanceof RequestError ? error.cause : error;
    throw cause instanceof SignInError ? cause : new SignInError(toProblem(cause));
  }
}

function toReply({ statusCode, headers, rawBody, body }: Response): HttpReply {
  return { status: statusCode, headers, bytes: rawBody, text: String(body) };
}

/** The transport sets and applies these itself, so they do not describe the body that got sees. */
function withoutBodyHeaders(headers: RawReply['headers']): Record<string, string> {
  const kept: Record<string, string> = {};
  for (const name in headers) {
    if (name !== 'content-length' && name !== 'content-encoding')
      kept[name] = String(headers[name]);
  }
  return kept;
}
