import { randomUUID } from 'node:crypto';
import { Hono, type Context, type Handler } from 'hono';
import { idsOf, ORGANISATIONS } from './directory.ts';
import { oapiError } from './errors.ts';
import type { Claims, World } from './issuer.ts';

type Body = Record<string, unknown>;
type LookUp = (body: Body, app: Claims, world: World) => Response;

function found(result: object): Response {
  return Response.json({ errcode: 0, errmsg: 'ok', result, request_id: randomUUID() });
}

const findUserId: LookUp = (body, { clientId, corpId }, { behaviour, directory }) => {
  const { leavers } = behaviour;
  const user = directory.users.find((each) => idsOf(each, clientId).unionId === body.unionid);
  const member = user?.memberships.find((each) => each.corpId === corpId);
  if (!member || leavers?.includes(member.userId)) return oapiError(60121, '找不到该用户');
  return found({ userid: member.userId, contact_type: 0 });
};

const findMember: LookUp = (body, { corpId }, { behaviour, directory }) => {
  const { leavers, disabledMembers = [], workEmailField = 'org_email' } = behaviour;
  const member = directory.users
    .flatMap((user) => user.memberships)
    .find((each) => each.corpId === corpId && each.userId === body.userid);
  if (!member || leavers?.includes(member.userId)) return oapiError(33012, '无效的userid');
  return found({
    userid: member.userId,
    name: member.name,
    title: member.title ?? '',
    job_number: member.jobNumber ?? '',
    [workEmailField]: member.email,
    dept_id_list: member.departmentIds,
    disable_status: disabledMembers.includes(member.userId),
  });
};

const findDepartment: LookUp = (body, { corpId }, { behaviour, directory }) => {
  const { hidesRootDepartment, hidesDepartmentNames } = behaviour;
  const id = Number(body.dept_id);
  const root = ORGANISATIONS.find((each) => each.corpId === corpId);
  if (id === 1 && hidesRootDepartment) return oapiError(50004, '请求的部门id不在授权范围内');
  if (hidesDepartmentNames) return found({ dept_id: id });
  if (id === 1) return found({ dept_id: id, name: root?.name });
  const name = directory.departments.get(id);
  return name ? found({ dept_id: id, name, parent_id: 1 }) : oapiError(60003, '部门不存在');
};

const describeScope: LookUp = (_body, _app, { behaviour, directory }) => {
  const scopes = {
    authed_dept: behaviour.hidesRootDepartment ? [...directory.departments.keys()] : [1],
    authed_user: [],
  };
  return Response.json({ errcode: 0, errmsg: 'ok', auth_org_scopes: scopes });
};

/** Unlike the newer API, this one takes forms and queries too. */
async function readArguments({ req }: Context): Promise<Body> {
  const body = await req.json<Body>().catch(() => req.parseBody());
  return { ...req.query(), ...body };
}

/** The contact calls of oapi.dingtalk.com. */
export function oapiRoutes(world: World): Hono {
  const serve =
    (permission: string, lookUp: LookUp): Handler =>
    async (context) => {
      const given = await readArguments(context);
      if (!given.access_token) return oapiError(43007, '需要授权');
      const claims = world.issuer.read('app', given.access_token);
      if (!claims) return oapiError(88, '不合法的access_token', '40014');
      if (!world.behaviour.permissions.includes(permission)) {
        return oapiError(88, '没有调用该接口的权限', '60011');
      }
      return lookUp(given, claims, world);
    };

  return new Hono()
    .get('/auth/scopes', serve('qyapi_base', describeScope))
    .all('/topapi/user/getbyunionid', serve('qyapi_get_member', findUserId))
    .all('/topapi/v2/user/get', serve('qyapi_get_member', findMember))
    .all('/topapi/v2/department/get', serve('qyapi_get_department_list', findDepartment));
}
