import type { Problem, ProblemCode } from '../problems/problem.ts';

const IS_WRONG =
  '(?:参数)?(?:错误|不合法|无效|不匹配)|(?:parameter |param )?(?:is )?(?:error|invalid|incorrect|illegal|mismatch)';
const about = (name: string): string =>
  `(?:${name})\\s*(?:${IS_WRONG})|(?:invalid|illegal|missing|缺少)\\s*(?:${name})`;

/** DingTalk shows these on its login page or in its QR frame, and does not redirect. */
const LOGIN_ERRORS: readonly (readonly [ProblemCode, string])[] = [
  ['redirect-not-registered', about('redirect[_ ]ur[il]')],
  ['app-not-found', '应用不存在|\\b900103\\b|\\bapp(?:lication)? (?:does not|doesn.t|not) exist'],
  ['qr-refused', about('org_type')],
  ['unknown', about('client_id|response_type|scope|prompt|(?:exclusive)?corpId')],
];

/** Matches any of them, when used with the `i` flag. */
export const LOGIN_ERROR_PATTERN = LOGIN_ERRORS.map(([, pattern]) => pattern).join('|');

export function findLoginError(text: string): Problem | undefined {
  for (const [code, pattern] of LOGIN_ERRORS) {
    const remoteCode = new RegExp(pattern, 'i').exec(text.replace(/\s+/g, ' '))?.[0];
    if (remoteCode) return { code, remoteCode };
  }
  return undefined;
}
