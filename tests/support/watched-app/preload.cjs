const { contextBridge } = require('electron');

// This throws without context isolation, and the test then finds nothing.
contextBridge.exposeInMainWorld('isolation', {
  sandbox: process.sandboxed,
  contextIsolation: process.contextIsolated,
});
