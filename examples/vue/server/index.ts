import { randomUUID } from 'node:crypto';
import { createServer, type IncomingMessage, type Server } from 'node:http';
import { json } from 'node:stream/consumers';

interface DingTalkApp {
  readonly clientId: string;
  readonly clientSecret: string;
  readonly apiUrl: string;
}

/** 代替你自己的后端（若依、JeecgBoot 等）：签发 state，用授权码换取用户，再返回自己的会话。 */
export function createBackend({ clientId, clientSecret, apiUrl }: DingTalkApp): Server {
  const states = new Set<string>();

  async function callDingTalk(path: string, init: RequestInit): Promise<Record<string, string>> {
    const reply = await fetch(apiUrl + path, init);
    const body = (await reply.json()) as Record<string, string>;
    if (!reply.ok) throw new Error(`钉钉拒绝了请求：${body.message}`);
    return body;
  }

  async function answer(request: IncomingMessage): Promise<unknown> {
    if (request.url === '/auth/state') {
      const state = randomUUID();
      states.add(state);
      return state;
    }
    const { authCode, state } = (await json(request)) as { authCode: string; state: string };
    if (!states.delete(state)) throw new Error('state 无效或已被使用');

    const { accessToken = '' } = await callDingTalk('/v1.0/oauth2/userAccessToken', {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify({
        clientId,
        clientSecret,
        grantType: 'authorization_code',
        code: authCode,
      }),
    });
    const { nick } = await callDingTalk('/v1.0/contact/users/me', {
      headers: { 'x-acs-dingtalk-access-token': accessToken },
    });
    // 真实的后端会按 unionId 查找用户。
    if (!nick) throw new Error('该钉钉账号尚未绑定系统用户');
    return { token: randomUUID(), name: nick };
  }

  return createServer((request, response) => {
    answer(request).then(
      (data) => response.end(JSON.stringify({ data })),
      (error: Error) => response.writeHead(400).end(JSON.stringify({ msg: error.message })),
    );
  });
}
