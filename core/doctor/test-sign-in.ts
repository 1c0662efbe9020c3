import type { DingTalkApi, Grant } from '../dingtalk/types.ts';
import { SignInError, toProblem } from '../problems/error.ts';
import { notChecked, PASSED, verdictOn, type Check } from './check.ts';

/** What we assume that DingTalk does, where its documentation does not say. */
const ASSUMPTIONS = {
  'profile-fields': 'unionId; any other may be absent',
  'refresh-token-rotates': 'yes',
  'refresh-repeats-corp-id': 'no',
  'refresh-keeps-access-token': 'no',
  'spent-refresh-token': '400 invalidParameter.authCode.notFound',
} as const;

export type Point = keyof typeof ASSUMPTIONS;

export interface Finding {
  readonly point: Point;
  readonly assumed: string;
  /** Absent if it could not be tried. It holds codes and the names of fields, never their values. */
  readonly observed?: string;
}

type Observations = Partial<Record<Point, string>>;

export interface TestSignIn {
  /** These take the place of the checks that needed a sign-in. */
  readonly checks: Check[];
  readonly findings: Finding[];
}

/** Signs in once and refreshes, to find out what DingTalk really does. */
export async function runTestSignIn(
  dingtalk: DingTalkApi,
  getCode: () => Promise<string>,
): Promise<TestSignIn> {
  const checks: Check[] = [];
  const seen: Observations = {};
  try {
    const code = await getCode();
    checks.push({ name: 'redirect-url', ...PASSED });
    const grant = await dingtalk.exchangeCode(code);
    checks.push({ name: 'client-id', ...PASSED }, { name: 'secret', ...PASSED });
    checks.push(...(await tryProfile(dingtalk, grant, seen)));
    await tryRefreshing(dingtalk, grant, seen);
    checks.push({ name: 'sign-in', ...PASSED });
  } catch (error) {
    checks.push({ name: 'sign-in', ...verdictOn(toProblem(error)) });
  }
  const points = Object.keys(ASSUMPTIONS) as Point[];
  const findings = points.map((point) => ({
    point,
    assumed: ASSUMPTIONS[point],
    observed: seen[point],
  }));
  return { checks, findings };
}

async function tryProfile(
  dingtalk: DingTalkApi,
  grant: Grant,
  seen: Observations,
): Promise<Check[]> {
  const read = { name: 'permission', subject: 'Contact.User.Read' } as const;
  const mobile = { name: 'permission', subject: 'Contact.User.mobile' } as const;
  try {
    const reply = await dingtalk.request(grant.accessToken, { path: '/v1.0/contact/users/me' });
    const fields = Object.entries(reply ?? {})
      .filter(([name, value]) => /^[a-z]{1,32}$/i.test(name) && value !== '' && value !== null)
      .map(([name]) => name);
    seen['profile-fields'] = fields.join(', ');
    if (!fields.includes('unionId')) {
      throw new SignInError({
        code: 'unexpected-reply',
        host: 'users/me',
        remoteCode: 'no unionId',
      });
    }
    const hasNumber = fields.includes('mobile');
    return [
      { ...read, ...PASSED },
      { ...mobile, ...(hasNumber ? PASSED : { result: 'warning', note: 'no-number' }) },
    ];
  } catch (error) {
    return [
      { ...read, ...verdictOn(toProblem(error)) },
      { ...mobile, ...notChecked('blocked') },
    ];
  }
}

async function tryRefreshing(
  dingtalk: DingTalkApi,
  first: Grant,
  seen: Observations,
): Promise<void> {
  const answer = (isSo: boolean): string => (isSo ? 'yes' : 'no');
  const second = await dingtalk.refreshTokens(first.refreshToken);
  seen['refresh-token-rotates'] = answer(second.refreshToken !== first.refreshToken);
  seen['refresh-keeps-access-token'] = answer(second.accessToken === first.accessToken);
  if (first.corpId) seen['refresh-repeats-corp-id'] = answer(second.corpId !== undefined);

  seen['spent-refresh-token'] = await dingtalk.refreshTokens(first.refreshToken).then(
    () => 'accepted',
    (error: unknown) => {
      const { status, remoteCode } = toProblem(error);
      return status && remoteCode ? `${status} ${remoteCode}` : undefined;
    },
  );
}
