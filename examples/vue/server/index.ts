import { randomUUID } from 'node:crypto';
import { createServer, type IncomingMessage, type Server } from 'node:http';
import { json } from 'node:stream/consumers';
import type { SimulatorSettings } from 'dingtalk-signin/simulator';
import axios from 'axios';

const STATE_LIFETIME_MS = 3 * 60_000;

/** 代替 ruoyi-vue-pro 的两个社交登录接口。和它一样，拒绝请求时也返回 HTTP 200。 */
export function createBackend({
  clientId,
  clientSecret,
  apiUrl,
  loginUrl,
}: SimulatorSettings): Server {
  const issuedAt = new Map<string, number>();

  async function answer(request: IncomingMessage): Promise<object> {
    if (!request.headers['tenant-id']) return { code: 400, msg: '缺少租户标识' };
    if (request.url?.startsWith('/admin-api/system/auth/social-auth-redirect?')) {
      const state = randomUUID();
      issuedAt.set(state, Date.now());
      return { code: 0, data: `${loginUrl}/oauth2/auth?state=${state}` };
    }
    const { code, state } = (await json(request)) as { code: string; state: string };
    if (Date.now() - (issuedAt.get(state) ?? 0) > STATE_LIFETIME_MS)
      throw new Error('state 已失效');

    const grant = { clientId, clientSecret, grantType: 'authorization_code', code };
    const tokens = await axios.post<{ accessToken: string }>(
      `${apiUrl}/v1.0/oauth2/userAccessToken`,
      grant,
    );
    const headers = { 'x-acs-dingtalk-access-token': tokens.data.accessToken };
    const user = await axios.get<{ nick?: string }>(`${apiUrl}/v1.0/contact/users/me`, { headers });
    // 真实的后端会查找绑定记录。这里把没有昵称的访客当作未绑定。
    if (!user.data.nick) return { code: 1002000005, msg: '未绑定账号，需要进行绑定' };
    return { code: 0, data: { accessToken: randomUUID() } };
  }

  return createServer((request, response) => {
    void answer(request)
      .catch((error: Error) => ({ code: 1002018000, msg: `社交授权失败：${error.message}` }))
      .then((reply) => response.end(JSON.stringify(reply)));
  });
}
