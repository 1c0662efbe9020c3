const { app, BrowserWindow } = require('electron');

app.whenReady().then(() => {
  const webPreferences = { sandbox: true };
  const parent = new BrowserWindow({ width: 440, height: 700, webPreferences });
  // The page's one message stands for IPC, which would need a preload.
  parent.webContents.on('console-message', (event, _level, text) => {
    if ((event.message ?? text) !== 'open') return;
    new BrowserWindow({ parent, width: 520, height: 700, webPreferences }).loadURL(
      process.env.LOGIN_PAGE,
    );
  });
  parent.loadFile('index.html');
});
