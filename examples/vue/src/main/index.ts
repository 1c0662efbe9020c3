import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { serveDingTalkAuthCode } from 'dingtalk-signin';
import { app, BrowserWindow } from 'electron';
import { settings } from './config';
import { redeem } from './ruoyi';

// 开发时是 Vite 的地址，打包后是 file: 地址。
const pageUrl =
  process.env.ELECTRON_RENDERER_URL ??
  pathToFileURL(path.join(__dirname, '../renderer/index.html')).href;

serveDingTalkAuthCode(settings, { pages: [pageUrl], language: 'zh-CN', redeem });

void app.whenReady().then(() => {
  const preload = path.join(__dirname, '../preload/index.js');
  void new BrowserWindow({ width: 440, height: 640, webPreferences: { preload } }).loadURL(pageUrl);
});
