// The least that this job needs: a window, the keyring, and a Chinese heading that waits for it.
const { app, BrowserWindow, safeStorage } = require('electron');

app.whenReady().then(async () => {
  const size = { width: 440, height: 700, useContentSize: true };
  const window = new BrowserWindow({ ...size, webPreferences: { sandbox: true } });
  const loading = window.loadFile('index.html');
  const name = safeStorage.decryptString(safeStorage.encryptString('林晓雨 Lin Xiaoyu'));
  await loading;
  await window.webContents.executeJavaScript(`show('${name}')`);
});
