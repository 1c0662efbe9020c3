import { randomUUID } from 'node:crypto';

/** A failure in the shape of api.dingtalk.com. */
export function apiError(status: number, code: string, message: string, extra?: object): Response {
  const body = { code, requestid: randomUUID().toUpperCase(), message, ...extra };
  return Response.json(body, { status });
}

export function permissionDenied(permission: string): Response {
  return apiError(
    403,
    'Forbidden.AccessDenied.AccessTokenPermissionDenied',
    '没有调用该接口的权限',
    { accessdenieddetail: { requiredScopes: [permission] } },
  );
}

export function wrongSecret(): Response {
  return apiError(400, 'invalidParameter.idOrSecret.notFound', '无效的clientId或clientSecret');
}

export function wrongAppSecret(): Response {
  return apiError(400, 'invalidClientIdOrSecret', '无效的clientId或者clientSecret');
}

export function badCode(code = 'invalidParameter.authCode.notFound'): Response {
  return apiError(400, code, '不合法的临时授权码');
}

export function missingBody(): Response {
  return apiError(400, 'Missingbody', 'body is mandatory for this action.');
}

export function badAccessToken(): Response {
  return apiError(400, 'InvalidAuthentication', '不合法的access_token');
}

export function missingAccessToken(): Response {
  return apiError(
    400,
    'AuthenticationFailed.MissingParameter',
    '缺少参数：x-acs-dingtalk-access-token',
  );
}

/** A failure in the shape of oapi.dingtalk.com, which answers 200 regardless. */
export function oapiError(errcode: number | string, errmsg: string, subCode?: string): Response {
  return Response.json({ errcode, errmsg, sub_code: subCode, request_id: randomUUID() });
}
