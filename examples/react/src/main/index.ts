import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { createDingTalkSignIn, serveDingTalkSignIn } from 'dingtalk-signin';
import { app, BrowserWindow } from 'electron';
import { addIdToken } from './add-id-token.ts';

// 正式应用里写成常量即可：settings 只需要 clientId 和 brokerUrl。
const { settings, serverUrl } = JSON.parse(process.env.EXAMPLE_BACKEND ?? '{}') as {
  settings: { clientId: string };
  serverUrl: string;
};
const page =
  process.env.ELECTRON_RENDERER_URL ??
  pathToFileURL(path.join(__dirname, '../renderer/index.html')).href;

function start(): void {
  const dingtalk = createDingTalkSignIn(settings);
  serveDingTalkSignIn(dingtalk, { pages: [page], language: 'zh-CN' });

  const preload = path.join(__dirname, '../preload/index.js');
  const window = new BrowserWindow({
    width: 420,
    height: 540,
    autoHideMenuBar: true,
    webPreferences: { preload },
  });
  addIdToken(window.webContents, [serverUrl], async () => {
    const client = await dingtalk;
    const account = client.listAccounts().find(({ status }) => status === 'signed-in');
    return client.getIdToken(account?.id ?? '');
  });
  window.webContents.on('will-navigate', (event) => event.preventDefault());
  void window.loadURL(`${page}#${serverUrl}`);
}

// 两个实例会重复使用同一个刷新令牌。
if (app.requestSingleInstanceLock()) void app.whenReady().then(start);
else app.quit();
