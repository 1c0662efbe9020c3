import type { DingTalkSignIn } from 'dingtalk-signin';
import { net } from 'electron';

export async function callApi(client: DingTalkSignIn, id: string, url: string): Promise<Response> {
  const send = (token: string): Promise<Response> =>
    net.fetch(url, { headers: { authorization: `Bearer ${token}` }, redirect: 'error' });
  const reply = await send(await client.getIdToken(id));
  return reply.status === 401 ? send(await client.getIdToken(id, { forceRefresh: true })) : reply;
}
