import { createDingTalkSignIn, type Profile, type SignInError } from 'dingtalk-signin';
import { app, BrowserWindow } from 'electron';

async function greet(parent: BrowserWindow): Promise<string> {
  const { env } = process;
  const dingtalk = await createDingTalkSignIn({
    clientId: env.DINGTALK_CLIENT_ID ?? '',
    clientSecret: env.DINGTALK_CLIENT_SECRET, // In an app that you hand out, use brokerUrl.
    loginUrl: env.DINGTALK_LOGIN_URL, // These three are needed only for the simulator.
    apiUrl: env.DINGTALK_API_URL,
    oapiUrl: env.DINGTALK_OAPI_URL,
  });
  const saved = dingtalk.listAccounts().find(({ status }) => status === 'signed-in');
  const account = saved ?? (await dingtalk.signIn({ parent }));
  const me = (await dingtalk.request(account.id, { path: '/v1.0/contact/users/me' })) as Profile;
  return `Hello, ${me.nick ?? me.unionId}`;
}

async function start(): Promise<void> {
  const window = new BrowserWindow({ width: 480, height: 240 });
  const show = (text: string): Promise<void> =>
    window.loadURL(`data:text/plain;charset=utf-8,${encodeURIComponent(text)}`);
  await show('Signing in…');
  const explain = (error: SignInError): string => `${error.code}: ${error.message}`;
  await show(await greet(window).catch(explain));
}

// A second instance would spend the first one's refresh tokens.
if (app.requestSingleInstanceLock()) void app.whenReady().then(start);
else app.quit();
