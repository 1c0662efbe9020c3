import { got, type BeforeRequestHook } from 'got';
import ResponseLike from 'responselike';
import type { HttpReply, HttpRequest } from '../../core/dingtalk/http.ts';

const RETRIES = 2;

/** Past this the person is told, and the account's own backoff takes over. */
const LONGEST_WAIT_MS = 5000;

/**
 * Has got send a refused request again: after one second and then two, or as `Retry-After` says.
 * Resolves with the last reply, good or not.
 */
export async function retry<Reply extends HttpReply>(
  send: (request: HttpRequest) => Promise<Reply>,
  request: HttpRequest,
  refusal: Reply,
): Promise<Reply> {
  let reply = refusal;
  let tries = 0;
  const sendThroughChromium: BeforeRequestHook = async () => {
    if (tries++ > 0) reply = await send(request);
    const wait = /^\d+$/.exec(String(reply.headers?.['retry-after']))?.[0];
    // got goes by the status, while DingTalk gives its rate limit as 403 or even 200.
    return new ResponseLike({
      statusCode: request.isWorthRetrying?.(reply) ? 429 : 200,
      headers: wait ? { 'retry-after': wait } : {},
      body: Buffer.alloc(0),
      url: request.url.origin,
    });
  };

  await got(request.url.origin, {
    retry: { limit: RETRIES, statusCodes: [429], errorCodes: [], maxRetryAfter: LONGEST_WAIT_MS },
    throwHttpErrors: false,
    hooks: { beforeRequest: [sendThroughChromium] },
  }).catch((error: Error) => {
    throw error.cause instanceof Error ? error.cause : error;
  });
  return reply;
}
