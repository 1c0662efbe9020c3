import axios from 'axios';
import { serverUrl, settings } from './config';

const DINGTALK = 20;
const api = axios.create({
  baseURL: `${serverUrl}/admin-api/system/auth`,
  headers: { 'tenant-id': 1 },
});

// 若依拒绝请求时也返回 HTTP 200，所以要检查 code。
function unwrap<Data>(reply: { data: { code: number; msg: string; data: Data } }): Data {
  const { code, msg, data } = reply.data;
  if (code !== 0) throw Object.assign(new Error(msg), { code });
  return data;
}

export async function redeem({ authCode }: { authCode: string }): Promise<{ accessToken: string }> {
  // 后端的 state 只保留三分钟，所以扫码之后再获取。
  const params = { type: DINGTALK, redirectUri: settings.redirectUri };
  const url = unwrap<string>(await api.get('/social-auth-redirect', { params }));
  const state = new URL(url).searchParams.get('state');
  return unwrap(await api.post('/social-login', { type: DINGTALK, code: authCode, state }));
}
