import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { createServer } from 'node:http';
import os from 'node:os';
import path from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { environmentFor } from '../../scripts/testing/drive-app.ts';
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

test.runIf(process.platform === 'linux' && process.arch === 'x64')(
  'without the official download, 41 comes before 33, and a wrong hash is refused',
  async () => {
    const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'dingtalk-signin-test-'));
    onTestFinished(() => fs.rmSync(folder, { recursive: true }));
    const write = (name: string, text = '') => {
      fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
      fs.writeFileSync(path.join(folder, name), text, { mode: 0o755 });
    };
    const environment = {
      PATH: folder,
      XDG_CACHE_HOME: folder,
      ELECTRON_OVERRIDE_DIST_PATH: '',
      ELECTRON_MIRROR: `${await closedUrl()}/`,
      ELECTRON_INSTALL_PLATFORM: 'win32',
      force_no_cache: 'true',
    };
    const find = () => {
      const script = `import('./cli/electron/find.ts').then((it) => it.findElectron())`;
      const env = environmentFor({ environment });
      return String(spawnSync(process.execPath, ['--import=tsx', '-e', script], { env }).stderr);
    };
    const warning = 'It lacks security fixes[^]*ELECTRON_MIRROR';

    write('dingtalk-signin/electron-33.2.1-r1/electron');
    expect(find()).toMatch(new RegExp(`\\)\\.\nUsing .* 33\\.2\\.1\\. ${warning}`));

    const found = JSON.stringify({ result: { pkgs: [{ url: 'other.conda' }] } });
    write('micromamba', `#!/bin/sh\necho '${found}'\necho forged > "$CONDA_PKGS_DIRS/other.conda"`);
    expect(find()).toMatch(/does not match its pinned hash[^]*33\.2\.1/);

    write('dingtalk-signin/electron-41.1.0-r1/electron');
    expect(find()).toMatch(new RegExp(`Using .* 41\\.1\\.0\\. ${warning}`));
  },
  60_000,
);
