import { MAX_REPLY_BYTES } from '../dingtalk/call.ts';
import type { HttpClient } from '../http/transport.ts';
import { toProblem } from '../problems/error.ts';
import type { Problem } from '../problems/problem.ts';
import type { Settings } from '../settings/keys.ts';
import { failed, notChecked, PASSED, type Check, type Verdict } from './check.ts';

const TIMEOUT_MS = 10_000;
const CLOCK_TOLERANCE_MS = 5 * 60_000;

export interface Visit {
  readonly url: URL;
  /** Whether a sign-in may work despite the problem. */
  readonly isOptional: boolean;
  readonly problem?: Problem;
  /** How far this computer's clock is from the host's. */
  readonly skewMs?: number;
}

export type Visits = Readonly<Record<'login' | 'api', Visit>> & {
  readonly oapi?: Visit;
  readonly broker?: Visit;
};

/** Knocks at each host that this computer will use, with no credentials. */
export async function visitHosts(send: HttpClient, settings: Settings): Promise<Visits> {
  const { loginUrl, apiUrl, oapiUrl, brokerUrl } = settings;
  const [login, api, third] = await Promise.all([
    visit(send, `${loginUrl}/oauth2/auth`, { isPage: true }),
    visit(send, `${apiUrl}/v1.0/contact/users/me`),
    brokerUrl
      ? visit(send, `${brokerUrl}/healthz`, { isBroker: true })
      : visit(send, `${oapiUrl}/topapi/v2/user/get`, { isOptional: !settings.requireMember }),
  ]);
  return { login, api, [brokerUrl ? 'broker' : 'oapi']: third };
}

async function visit(
  send: HttpClient,
  address: string,
  { isPage = false, isBroker = false, isOptional = false } = {},
): Promise<Visit> {
  const url = new URL(address);
  try {
    const limits = { timeoutMs: TIMEOUT_MS, maxBytes: MAX_REPLY_BYTES };
    const { status, headers, text } = await send({ method: 'GET', url, headers: {}, ...limits });
    const date = Date.parse(String(headers?.date));
    const skewMs = Number.isNaN(date) ? undefined : Math.abs(Date.now() - date);
    // What answers at the broker's address is for the broker's own check to say.
    const code = isBroker && status !== 407 ? undefined : judge(status, text, isPage);
    const problem = code && { code, host: url.host, status };
    // How DingTalk answers a login link with no parameters is unknown, so a 404 only warns.
    return { url, isOptional: isOptional || (isPage && status === 404), skewMs, problem };
  } catch (error) {
    const problem = toProblem(error);
    const isReached = isPage && problem.remoteCode === 'redirect';
    return { url, isOptional, problem: isReached ? undefined : problem };
  }
}

/** DingTalk's APIs refuse a bare call in JSON. A web page is a gateway's or the Wi-Fi's. */
function judge(status: number, text: string, isPage: boolean): Problem['code'] | undefined {
  if (status === 407) return 'proxy';
  if (status >= 500) return 'server-fault';
  return (isPage ? status === 403 || status === 404 : !text.trimStart().startsWith('{'))
    ? 'unexpected-reply'
    : undefined;
}

export function checkHosts(visits: Visits): Check[] {
  const all = Object.values(visits);
  const hosts = Object.entries(visits).map(([role, each]): Check => ({
    name: 'host',
    subject: `${each.url.host} (${role}Url)`,
    ...verdictOn(each),
  }));
  return [
    ...hosts,
    { name: 'certificate', ...checkCertificates(all) },
    { name: 'clock', ...checkClock(all) },
  ];
}

function verdictOn({ problem, isOptional }: Visit): Verdict {
  if (!problem) return PASSED;
  return isOptional ? { result: 'warning', problem } : failed(problem);
}

function checkCertificates(visits: readonly Visit[]): Verdict {
  const secure = visits.filter(({ url }) => url.protocol === 'https:');
  const refused = secure.find(({ problem }) => problem?.code === 'certificate');
  if (refused) return verdictOn(refused);
  if (secure.length === 0) return notChecked('no-https');
  return secure.some(({ problem }) => problem) ? notChecked('blocked') : PASSED;
}

function checkClock(visits: readonly Visit[]): Verdict {
  const skews = visits.flatMap(({ skewMs }) => skewMs ?? []);
  if (skews.length === 0) return notChecked('no-date');
  return Math.min(...skews) > CLOCK_TOLERANCE_MS
    ? { result: 'warning', note: 'clock-wrong' }
    : PASSED;
}
