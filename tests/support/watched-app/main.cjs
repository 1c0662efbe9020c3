// The built app, watched through Electron's public API: its IPC traffic, and each page's isolation.
const { app } = require('electron');

const watched = (globalThis.watched = { channels: [], toRenderer: [] });

app.on('web-contents-created', (_event, contents) => {
  const { ipc } = contents;
  const [handle, send] = [ipc.handle.bind(ipc), contents.send.bind(contents)];
  contents.send = (...message) => (watched.toRenderer.push(message), send(...message));
  ipc.handle = (channel, handler) => {
    watched.channels.push(channel);
    handle(channel, async (...call) => {
      const reply = await handler(...call);
      watched.toRenderer.push(reply);
      return reply;
    });
  };
});

app.on('session-created', (session) => {
  const filePath = require.resolve('./preload.cjs');
  if (session.registerPreloadScript) session.registerPreloadScript({ type: 'frame', filePath });
  else session.setPreloads([filePath]); // Electron 33.
});

require('../../../out/main/index.cjs');
