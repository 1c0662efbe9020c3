import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { serveDingTalkAuthCode } from 'dingtalk-signin';
import { app, BrowserWindow } from 'electron';
import { post, settings } from './api.ts';

const page =
  process.env.ELECTRON_RENDERER_URL ??
  pathToFileURL(path.join(__dirname, '../renderer/index.html')).href;

serveDingTalkAuthCode(settings, {
  pages: [page],
  language: 'zh-CN',
  state: () => post<string>('/auth/state'),
  redeem: ({ authCode, state }) => post('/auth/dingtalk', { authCode, state }),
});

void app.whenReady().then(() => {
  const preload = path.join(__dirname, '../preload/index.js');
  const size = { width: 440, height: 640, autoHideMenuBar: true };
  void new BrowserWindow({ ...size, webPreferences: { preload } }).loadURL(page);
});
