const { app, BrowserWindow } = require('electron');

app.whenReady().then(() => {
  const size = { width: 440, height: 700, useContentSize: true };
  new BrowserWindow({ ...size, webPreferences: { sandbox: true } }).loadFile('index.html');
});
