import { isIP } from 'node:net';
import type { HttpBindings } from '@hono/node-server';
import type { MiddlewareHandler } from 'hono';
import { bodyLimit } from 'hono/body-limit';
import { RateLimiterMemory, type RateLimiterRes } from 'rate-limiter-flexible';
import type { Problem } from '../core/problems/problem.ts';

/**
 * A whole office may share one address. This allows five requests for each of DingTalk's 20 sign-ins
 * a second, because a busy broker is asked again.
 */
export const DEFAULT_RATE_LIMIT = 6000;

const MAX_BODY_BYTES = 16 * 1024;

type Middleware = MiddlewareHandler<{ Bindings: HttpBindings }>;

/** Gateways write one address in many ways: with a port, in brackets, or as IPv4 inside IPv6. */
export function normaliseAddress(written: string): string {
  const text = written
    .toLowerCase()
    .replace(/^\s*for=|["\s]|%[^\]:]*/g, '')
    .replace(/^\[(.*)\].*$/, '$1')
    .replace(/\b0+(?=\d)/g, '');
  const address = isIP(text) ? text : text.replace(/:\d*$/, '');
  if (!isIP(address)) return address;
  // The URL parser gives each IPv6 address one spelling.
  return new URL(`http://[${isIP(address) === 4 ? '::ffff:' : ''}${address}]`).hostname;
}

export function limitRate(perMinute: number, trustProxy: boolean): Middleware {
  const limiter = new RateLimiterMemory({ points: perMinute, duration: 60 });
  return async (context, next) => {
    // The proxy adds the last entry. The caller can forge the earlier ones.
    const forwarded = trustProxy ? context.req.header('x-forwarded-for') : undefined;
    const address = forwarded?.split(',').at(-1) || context.env.incoming.socket.remoteAddress;
    try {
      await limiter.consume(normaliseAddress(address ?? ''));
    } catch (refusal) {
      const seconds = Math.ceil((refusal as RateLimiterRes).msBeforeNext / 1000);
      const problem: Problem = { code: 'broker-busy' };
      return context.json({ problem }, 429, { 'retry-after': String(seconds) });
    }
    return next();
  };
}

const tooLarge: Problem = {
  code: 'broker-mismatch',
  detail: `The body is larger than ${MAX_BODY_BYTES} bytes.`,
};

/** Hono's own check is slow, so it is used only when the length is not declared. */
export function limitBody(): Middleware {
  const checkStream = bodyLimit({
    maxSize: MAX_BODY_BYTES,
    onError: (context) => context.json({ problem: tooLarge }, 413),
  });
  return (context, next) =>
    Number(context.req.header('content-length')) <= MAX_BODY_BYTES
      ? next()
      : checkStream(context, next);
}
