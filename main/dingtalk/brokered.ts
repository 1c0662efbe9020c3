import * as z from 'zod/mini';
import { send, TIMEOUT_MS, type Call } from './call.ts';
import { REFRESH_TIMEOUT_MS } from './direct.ts';
import { PROBLEM_CODES, type Problem } from './problem.ts';
import { grantSchema, workProfileSchema } from './schemas.ts';
import type { Transport } from './transport.ts';
import type { SecretHolder } from './types.ts';

/** The broker's own time limit must run out first, so that its explanation arrives. */
const BROKER_MARGIN_MS = 5000;

const text = z.optional(z.string());

const problemSchema: z.ZodMiniType<Problem> = z.object({
  code: z.catch(z.enum(PROBLEM_CODES), 'unknown'), // A newer broker may know more codes.
  host: text,
  status: z.optional(z.number()),
  remoteCode: text,
  detail: text,
  requestId: text,
  permissions: z.optional(z.array(z.string())),
  viaBroker: z.optional(z.boolean()),
});

const failureSchema = z.object({ problem: problemSchema });
const workResultSchema = z.object({ work: workProfileSchema, problem: z.optional(problemSchema) });

const GRANT = { reply: grantSchema, isOneUse: true };

/** Leaves the calls that need the secret to a broker. */
export function createBrokeredHolder(
  transport: Transport,
  brokerUrl: string,
  clientId: string,
): SecretHolder {
  const post = <Reply>(
    route: string,
    body: object,
    call: Pick<Call<Reply>, 'reply' | 'accessToken' | 'timeoutMs' | 'isOneUse' | 'isRepeatable'>,
  ): Promise<Reply> =>
    send(transport, {
      ...call,
      method: 'POST',
      url: new URL(`${brokerUrl}/v1/${route}`),
      body: { clientId, ...body },
      failures: findBrokerFailure,
      timeoutMs: (call.timeoutMs ?? TIMEOUT_MS) + BROKER_MARGIN_MS,
    });

  return {
    exchangeCode: (code) => post('exchange', { code }, GRANT),
    refreshTokens: (refreshToken) =>
      post('refresh', { refreshToken }, { ...GRANT, timeoutMs: REFRESH_TIMEOUT_MS }),
    readWorkProfile: ({ accessToken, corpId }) =>
      post(
        'work-profile',
        { corpId },
        { reply: workResultSchema, accessToken, isRepeatable: true },
      ),
    async checkCredentials() {
      await post('check', {}, { reply: z.object({ ok: z.literal(true) }) });
    },
  };
}

function findBrokerFailure(status: number, body: unknown): Problem | undefined {
  if (status === 200) return undefined;
  const explained = z.safeParse(failureSchema, body);
  if (explained.success) return explained.data.problem;
  // Something else answered in the broker's place.
  if (status === 407) return { code: 'proxy', status };
  if (status === 429) return { code: 'broker-busy', status };
  return { code: 'broker-unavailable', status };
}
