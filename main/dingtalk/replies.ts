import type { Problem, ProblemCode } from './problem.ts';
import { clip } from './text.ts';

/** Codes of api.dingtalk.com. Its statuses mislead: a rate limit is 403, a bad token 400. */
const API_FAULTS: readonly (readonly [RegExp, ProblemCode])[] = [
  [/^(invalidParameter\.idOrSecret\.notFound|invalidClientIdOrSecret)$/, 'wrong-credentials'],
  [/^invalidParameter\.authCode\.notFound$/, 'code-rejected'],
  [/^(Missingbody|AuthenticationFailed\.MissingParameter)$/, 'malformed-request'],
  [/^InvalidAuthentication$/, 'access-token-rejected'],
  [/^Forbidden\.AccessDenied\.AccessTokenPermissionDenied$/, 'missing-permission'],
  [/^Forbidden\.AccessDenied\.IpNotInWhiteList$/, 'ip-not-allowed'],
  [/^Forbidden\.AccessDenied\.Qp[sm]LimitFor/, 'rate-limited'],
  [/^(unknownError|internalError)$/, 'server-fault'],
];

/** The `errcode`, or under 88 the `sub_code`, of oapi.dingtalk.com. */
const OAPI_FAULTS: ReadonlyMap<string, ProblemCode> = new Map([
  ['40014', 'app-token-rejected'],
  ['60011', 'missing-permission'],
  ['60121', 'not-a-member'],
  ['50002', 'outside-contact-scope'],
  ['50004', 'outside-contact-scope'],
  ['60020', 'ip-not-allowed'],
  ['90018', 'rate-limited'],
  ['90002', 'rate-limited'],
  ['-1', 'server-fault'],
]);

const FLOOD_BAN_STATUS = '1111';
const MAX_PERMISSIONS = 10;

export type Service = 'api' | 'oapi';

/** The failure that a reply reports, if any. `body` is undefined when the reply was not JSON. */
export function findFailure(
  service: Service,
  status: number,
  body: unknown,
  secrets: readonly string[],
): Problem | undefined {
  const text = (name: string): string | undefined => {
    const value = field(body, name);
    const isText = typeof value === 'string' || typeof value === 'number';
    return isText ? clip(String(value), secrets) : undefined;
  };
  if (text('status') === FLOOD_BAN_STATUS) {
    return { code: 'flood-ban', status, remoteCode: FLOOD_BAN_STATUS };
  }

  const errcode = service === 'oapi' ? text('errcode') : undefined;
  if (errcode && errcode !== '0') {
    const remoteCode = errcode === '88' ? (text('sub_code') ?? errcode) : errcode;
    const code = OAPI_FAULTS.get(remoteCode) ?? 'unknown';
    const detail = text('sub_msg') ?? text('errmsg');
    return { code, remoteCode, detail, requestId: text('request_id') };
  }
  if (status >= 200 && status < 300) return undefined;

  const remoteCode = text('code');
  const known = API_FAULTS.find(([pattern]) => pattern.test(remoteCode ?? ''));
  return {
    code: known?.[1] ?? codeByStatus(status, remoteCode),
    status,
    remoteCode,
    detail: text('message'),
    requestId: text('requestid'),
    permissions: requiredScopes(body, secrets),
  };
}

function codeByStatus(status: number, remoteCode: string | undefined): ProblemCode {
  if (status >= 500) return 'server-fault';
  if (status === 407) return 'proxy';
  if (status === 429) return 'rate-limited';
  if (!remoteCode) return 'unexpected-reply';
  return status === 403 ? 'access-denied' : 'unknown';
}

function requiredScopes(body: unknown, secrets: readonly string[]): string[] | undefined {
  const scopes = field(field(body, 'accessdenieddetail'), 'requiredscopes');
  if (!Array.isArray(scopes) || scopes.length === 0) return undefined;
  return scopes
    .filter((scope) => typeof scope === 'string')
    .slice(0, MAX_PERMISSIONS)
    .map((scope) => clip(scope, secrets));
}

/** DingTalk spells these names in more than one case. */
function field(body: unknown, lowerCaseName: string): unknown {
  if (typeof body !== 'object' || body === null) return undefined;
  const name = Object.keys(body).find((each) => each.toLowerCase() === lowerCaseName);
  return name === undefined ? undefined : (body as Record<string, unknown>)[name];
}
