import * as z from 'zod/mini';
import type { AppTokens } from './app-tokens.ts';
import { send } from './call.ts';
import { hasCode, toProblem } from './errors.ts';
import { isTransient, type Problem } from './problem.ts';
import { identifier, optionalText } from './schemas.ts';
import type { Transport } from './transport.ts';
import type { Caller, WorkResult } from './types.ts';

/** Each department costs a call, and the app has 20 a second for everyone. */
const MAX_DEPARTMENTS = 20;

const DEPARTMENT_PERMISSION = 'qyapi_get_department_list';

/** Without the first the second is never tried, so both are named, to be granted in one go. */
const MEMBER_PERMISSIONS = ['qyapi_get_member', DEPARTMENT_PERMISSION];

const userIdReply = z.object({ userid: identifier });
const departmentReply = z.object({ name: identifier });
const memberReply = z.object({
  name: optionalText,
  title: optionalText,
  job_number: optionalText,
  org_email: optionalText,
  dept_id_list: z.catch(z.array(z.union([z.number(), z.string()])), []),
});

export interface Contacts {
  readonly transport: Transport;
  readonly oapiUrl: string;
  readonly appTokens: AppTokens;
}

export async function readWorkProfile(
  { transport, oapiUrl, appTokens }: Contacts,
  { unionId, corpId }: Caller,
): Promise<WorkResult> {
  async function post<Result>(
    path: string,
    body: object,
    result: z.ZodMiniType<Result>,
    permissions: readonly string[],
  ): Promise<Result> {
    const attempt = async (): Promise<Result> => {
      const appToken = await appTokens.get(corpId);
      const url = new URL(`/topapi/${path}`, oapiUrl);
      url.searchParams.set('access_token', appToken);
      const reply = z.object({ result });
      const call = { method: 'POST', failures: 'oapi', url, body, reply, permissions } as const;
      return (await send(transport, { ...call, isRepeatable: true, secrets: [appToken] })).result;
    };
    return attempt().catch((error: unknown) => {
      if (!hasCode(error, 'app-token-rejected')) throw error;
      appTokens.forget(corpId);
      return attempt();
    });
  }

  const { userid } = await post(
    'user/getbyunionid',
    { unionid: unionId },
    userIdReply,
    MEMBER_PERMISSIONS,
  );
  const member = await post('v2/user/get', { userid }, memberReply, MEMBER_PERMISSIONS);

  const departments: string[] = [];
  let problem: Problem | undefined;
  for (const id of member.dept_id_list.slice(0, MAX_DEPARTMENTS)) {
    try {
      const body = { dept_id: id };
      const { name } = await post('v2/department/get', body, departmentReply, [
        DEPARTMENT_PERMISSION,
      ]);
      departments.push(name);
    } catch (error) {
      problem = toProblem(error);
      if (problem.code === 'missing-permission' || isTransient(problem)) break;
    }
  }

  const { name, title, job_number: jobNumber, org_email: email } = member;
  return { work: { userId: userid, name, title, jobNumber, email, departments }, problem };
}
