import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { expect, test } from 'vitest';
import { environmentFor } from '../../scripts/drive-app.ts';
import { closedUrl, listen } from '../support/servers.ts';

test('Electron is downloaded from ELECTRON_MIRROR, through HTTPS_PROXY', async () => {
  const tunnels = new Set<string | undefined>();
  const proxy = await listen(
    createServer().on('connect', ({ url }, socket) => {
      tunnels.add(url);
      socket.end('HTTP/1.1 403 Forbidden\r\n\r\n');
    }),
  );
  const { host: mirror } = new URL(await closedUrl());
  const environment = {
    HTTPS_PROXY: proxy.url,
    ELECTRON_MIRROR: `https://${mirror}/`,
    // So that a copy which is already here does not count.
    ELECTRON_INSTALL_PLATFORM: process.platform === 'win32' ? 'linux' : 'win32',
    force_no_cache: 'true',
  };
  const script = `import('./cli/electron/official.ts').then((it) => it.installOfficial())`;
  const child = spawn(process.execPath, ['--import=tsx', '--eval', script], {
    env: environmentFor({ environment }),
  });
  await once(child, 'exit');
  await proxy.close();
  expect([...tunnels]).toEqual([mirror]);
}, 30_000);
