import { getAuthCode, SignInError } from 'dingtalk-signin';
import { app, BrowserWindow, dialog } from 'electron';
import { serverUrl, settings } from './config';

async function signInToSite(window: BrowserWindow): Promise<void> {
  const { authCode } = await getAuthCode({ ...settings, parent: window });
  // 必须使用页面所在的 session，Cookie 才会生效。Node 的 fetch 和 axios 都不行。
  const reply = await window.webContents.session.fetch(`${serverUrl}/login`, {
    method: 'POST',
    credentials: 'include',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify({ authCode }),
  });
  if (!reply.ok) throw new Error(await reply.text());
  await window.loadURL(serverUrl);
}

void app.whenReady().then(() => {
  const window = new BrowserWindow();
  window.webContents.on('did-navigate', (_event, url) => {
    if (!url.startsWith(`${serverUrl}/login`)) return;
    signInToSite(window).catch((error: Error) => {
      if (error instanceof SignInError && error.code === 'cancelled') return;
      dialog.showErrorBox('登录失败', error.message);
    });
  });
  void window.loadURL(serverUrl);
});
