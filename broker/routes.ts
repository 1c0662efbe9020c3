import type { HttpBindings } from '@hono/node-server';
import { Hono, type Context } from 'hono';
import * as z from 'zod/mini';
import { termsOf } from '../core/dingtalk/broker-terms.ts';
import { TIMEOUT_MS, TOKEN_HEADER } from '../core/dingtalk/call.ts';
import { identifier, token } from '../core/dingtalk/schemas.ts';
import type { DingTalkApi, Grant, WorkResult } from '../core/dingtalk/types.ts';
import { checkDirectly, toBrokerCheck } from '../core/doctor/credentials.ts';
import type { HttpClient } from '../core/http/types.ts';
import { SignInError, toProblem } from '../core/problems/error.ts';
import { isTransient, type Log, type Problem } from '../core/problems/problem.ts';
import { withTimeout } from '../core/scheduling/timing.ts';
import type { Settings } from '../core/settings/keys.ts';
import { isThirdPartyApp } from '../core/settings/scope.ts';
import type { IdTokens } from './id-tokens.ts';
import { limitBody, limitRate } from './limits.ts';
import type { Pacing } from './pacing.ts';

export interface RouteDeps {
  readonly settings: Settings;
  readonly http: HttpClient;
  readonly dingtalk: DingTalkApi;
  readonly pacing: Pacing;
  readonly log: Log;
  /** Requests a minute from one address. */
  readonly rateLimit: number;
  readonly trustProxy: boolean;
  readonly idTokens?: IdTokens;
}

/** A corpId goes into a URL path, so its characters are limited. */
const corpIdSchema = z.string().check(z.regex(/^[\w-]{1,128}$/));

export function brokerRoutes(deps: RouteDeps): Hono<{ Bindings: HttpBindings }> {
  const { settings, dingtalk, pacing, log, idTokens } = deps;
  const clientId = z.literal(settings.clientId);
  const checkBody = z.object({ clientId });
  // An older desktop does not ask for the profiles, and reads them itself.
  const withProfile = z.catch(z.boolean(), false);
  const exchangeBody = z.object({ clientId, withProfile, code: identifier });
  const refreshBody = z.object({
    clientId,
    withProfile,
    refreshToken: token,
    corpId: z.catch(z.optional(corpIdSchema), undefined),
  });
  const workBody = z.object({ clientId, corpId: z.optional(corpIdSchema) });

  /** The token decides whose profile is read. The caller cannot name another person. */
  async function readWorkProfile(accessToken: string, corpId?: string): Promise<WorkResult> {
    const { unionId } = await dingtalk.readProfile(accessToken);
    return dingtalk.readWorkProfile({ accessToken, unionId, corpId });
  }

  function answerWith(context: Context, grant: Grant): Response {
    if (grant.problem) log(`${context.req.path} could not check the contacts`, grant.problem);
    const [problem, workProblem] = [grant.problem, grant.workProblem].map(markAsBrokers);
    return context.json({ ...grant, problem, workProblem });
  }

  return new Hono<{ Bindings: HttpBindings }>()
    .get('/healthz', (context) => context.json({ ok: true }))
    .get('*', (context) => {
      const document = idTokens?.documents.get(new URL(context.req.url).pathname);
      if (!document) return context.notFound();
      return context.json(document, 200, { 'cache-control': 'max-age=300' });
    })
    .use('/v1/*', limitRate(deps.rateLimit, deps.trustProxy), limitBody())
    .post('/v1/terms', async (context) => {
      await readBody(context, checkBody);
      return context.json(termsOf(settings));
    })
    .post('/v1/exchange', async (context) => {
      const { code, ...options } = await readBody(context, exchangeBody);
      await pacing.admitRequest(context.env.outgoing);
      return answerWith(context, await dingtalk.exchangeCode(code, options));
    })
    .post('/v1/refresh', async (context) => {
      const { refreshToken, corpId, ...options } = await readBody(context, refreshBody);
      await pacing.admitRequest(context.env.outgoing);
      return answerWith(context, await dingtalk.refreshTokens(refreshToken, corpId, options));
    })
    .post('/v1/work-profile', async (context) => {
      const { corpId = settings.corpId } = await readBody(context, workBody);
      if (settings.corpId && corpId !== settings.corpId) {
        throw new SignInError({ code: 'wrong-organisation' });
      }
      const accessToken = context.req.header(TOKEN_HEADER);
      if (!accessToken) throw badRequest(`The ${TOKEN_HEADER} header is missing.`);
      await pacing.admitRequest(context.env.outgoing);
      // The retries of several calls could add up to more time than a desktop waits.
      const reading = readWorkProfile(accessToken, corpId);
      const { work, problem } = await withTimeout(reading, TIMEOUT_MS, () => {
        throw new SignInError({ code: 'timeout', host: new URL(settings.oapiUrl).host });
      });
      return context.json({ work, problem: markAsBrokers(problem) });
    })
    .post('/v1/check', async (context) => {
      const body = await readBody(context, workBody);
      // For a third-party app, checking any `corpId` would reveal who its customers are.
      const corpId = settings.corpId ?? (isThirdPartyApp(settings) ? undefined : body.corpId);
      await pacing.admitRequest(context.env.outgoing);
      const verdicts = await checkDirectly(deps.http, { ...settings, corpId });
      return context.json({ ok: true, ...toBrokerCheck(verdicts, settings) });
    })
    .notFound((context) => context.json({ problem: badRequest('No such route.').problem }, 404))
    .onError((error, context) => {
      const problem = toProblem(error);
      log(`${context.req.path} failed`, problem);
      if (problem.retryAfter) context.header('retry-after', String(problem.retryAfter));
      const viaBroker = problem.code !== 'broker-mismatch' && problem.code !== 'broker-busy';
      return context.json({ problem: { ...problem, viaBroker } }, statusFor(problem));
    });
}

function markAsBrokers(problem: Problem | undefined): Problem | undefined {
  return problem && { ...problem, viaBroker: true };
}

function badRequest(detail: string): SignInError {
  return new SignInError({ code: 'broker-mismatch', detail });
}

async function readBody<Body>(context: Context, schema: z.ZodMiniType<Body>): Promise<Body> {
  const checked = z.safeParse(schema, await context.req.json().catch(() => undefined));
  if (checked.success) return checked.data;
  const field = checked.error.issues[0]?.path[0];
  if (field === undefined) throw badRequest('The body is not a JSON object.');
  throw badRequest(
    field === 'clientId'
      ? 'clientId is missing, or is not the one that this broker serves.'
      : `${String(field)} is missing or not valid.`,
  );
}

/** The status is for proxies and monitors. The app reads `problem.code`. */
function statusFor(problem: Problem): 400 | 403 | 429 | 500 | 502 {
  if (problem.code === 'broker-busy') return 429;
  if (problem.code === 'internal') return 500;
  if (problem.code === 'wrong-organisation') return 403;
  return isTransient(problem) ? 502 : 400;
}
