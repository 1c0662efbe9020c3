import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { createDingTalkSignIn, serveDingTalkSignIn } from 'dingtalk-signin';
import { app } from 'electron';
import { settings } from './config';

const pageUrl =
  MAIN_WINDOW_VITE_DEV_SERVER_URL ??
  pathToFileURL(path.join(__dirname, `../renderer/${MAIN_WINDOW_VITE_NAME}/index.html`)).href;

if (app.requestSingleInstanceLock()) {
  serveDingTalkSignIn(createDingTalkSignIn(settings), { pages: [pageUrl] });
} else {
  app.quit();
}
