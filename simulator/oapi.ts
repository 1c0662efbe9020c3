import { randomUUID } from 'node:crypto';
import { Hono, type Handler } from 'hono';
import { DEPARTMENTS, findUser, USERS } from './directory.ts';
import { oapiError } from './errors.ts';
import type { World } from './world.ts';

type LookUp = (body: Record<string, unknown>, corpId: string | undefined) => object | undefined;

const findUserId: LookUp = (body, corpId) => {
  const member = findUser(body.unionid)?.memberships.find((each) => each.corpId === corpId);
  return member && { userid: member.userId, contact_type: 0 };
};

const findMember: LookUp = (body, corpId) => {
  const member = USERS.flatMap((user) => user.memberships).find(
    (each) => each.corpId === corpId && each.userId === body.userid,
  );
  return (
    member && {
      userid: member.userId,
      name: member.name,
      title: member.title ?? '',
      job_number: member.jobNumber ?? '',
      org_email: member.email,
      dept_id_list: member.departmentIds,
    }
  );
};

const findDepartment: LookUp = (body) => {
  const name = DEPARTMENTS.get(Number(body.dept_id));
  return name === undefined ? undefined : { dept_id: body.dept_id, name, parent_id: 1 };
};

/** The contact calls of oapi.dingtalk.com. */
export function oapiRoutes(world: World): Hono {
  const serve =
    (permission: string, lookUp: LookUp): Handler =>
    async (context) => {
      const claims = world.issuer.read('app', context.req.query('access_token'));
      if (!claims) return oapiError(88, '不合法的access_token', '40014');
      if (!world.behaviour.permissions.includes(permission)) {
        return oapiError(88, '没有调用该接口的权限', '60011');
      }
      const body = await context.req.json<Record<string, unknown>>().catch(() => ({}));
      const result = lookUp(body, claims.corpId);
      if (!result) return oapiError(60121, '找不到该用户');
      return Response.json({ errcode: 0, errmsg: 'ok', result, request_id: randomUUID() });
    };

  return new Hono()
    .post('/topapi/user/getbyunionid', serve('qyapi_get_member', findUserId))
    .post('/topapi/v2/user/get', serve('qyapi_get_member', findMember))
    .post('/topapi/v2/department/get', serve('qyapi_get_department_list', findDepartment));
}
