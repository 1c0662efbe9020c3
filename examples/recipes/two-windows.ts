import { createDingTalkSignIn, serveDingTalkSignIn } from 'dingtalk-signin';
import { BrowserWindow } from 'electron';
import { pageUrl, preload, settings } from './config';

void createDingTalkSignIn(settings).then((client) => {
  serveDingTalkSignIn(client, { pages: [pageUrl] });
  let shown: { window: BrowserWindow; isSignedIn: boolean } | undefined;

  function showWindow(): void {
    const isSignedIn = client.listAccounts().some(({ status }) => status === 'signed-in');
    if (isSignedIn === shown?.isSignedIn) return;
    const size = isSignedIn ? { width: 1100, height: 720 } : { width: 380, height: 480 };
    const window = new BrowserWindow({ ...size, webPreferences: { preload } });
    void window.loadURL(pageUrl + (isSignedIn ? '#/' : '#/login'));
    // 先打开新窗口，再关闭旧窗口，否则应用会退出。
    shown?.window.close();
    shown = { window, isSignedIn };
  }
  client.watchAccounts(showWindow);
  showWindow();
});
