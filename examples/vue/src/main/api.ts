import { net } from 'electron';

// 正式应用里写成常量即可：settings 只需要 clientId 和 redirectUri，不需要密钥。
export const { settings, serverUrl } = JSON.parse(process.env.EXAMPLE_BACKEND ?? '{}') as {
  settings: { clientId: string };
  serverUrl: string;
};

/** 调用你自己的后端。抛出的错误信息会显示在页面上。 */
export async function post<Data>(path: string, body: object = {}): Promise<Data> {
  const reply = await net.fetch(serverUrl + path, { method: 'POST', body: JSON.stringify(body) });
  const { data, msg } = (await reply.json()) as { data: Data; msg?: string };
  if (!reply.ok) throw new Error(msg);
  return data;
}
