import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { afterAll, afterEach, describe, expect, test, vi } from 'vitest';
import { checkSandbox, sandboxSwitches } from '../../cli/electron/sandbox.ts';

const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'dingtalk-signin-test-'));
afterAll(() => fs.rmSync(folder, { recursive: true }));
afterEach(() => void vi.unstubAllEnvs());

function writeScript(name: string, body: string) {
  fs.writeFileSync(path.join(folder, name), `#!/bin/sh\n${body}\n`, { mode: 0o755 });
  return path.join(folder, name);
}

/** Ubuntu 24.04 is a system on which `unshare` fails. */
function allowNamespaces(isAllowed: boolean) {
  writeScript('unshare', `exit ${isAllowed ? 0 : 1}`);
  writeScript('zenity', 'exit 0');
  vi.stubEnv('PATH', `${folder}:${process.env.PATH}`);
}

describe.runIf(process.platform === 'linux')('for an ordinary user', () => {
  test('the sandbox stays on, and the two commands are printed only where it cannot start', () => {
    vi.spyOn(process, 'getuid').mockReturnValue(1000);
    const helper = writeScript('chrome-sandbox', '');
    const check = () => checkSandbox(path.join(folder, 'electron'));
    expect(sandboxSwitches()).toEqual([]);

    allowNamespaces(true);
    expect(check).not.toThrow();
    allowNamespaces(false);
    expect(check).toThrow(`sudo chown root '${helper}'\n  sudo chmod 4755 '${helper}'`);
  });

  test('the AppImage’s launcher never adds --no-sandbox', () => {
    writeScript('dingtalk-signin', 'echo started "$@"');
    fs.copyFileSync('build/AppRun', path.join(folder, 'AppRun'));
    const start = () => spawnSync(path.join(folder, 'AppRun'), ['--lang=en'], { encoding: 'utf8' });

    allowNamespaces(true);
    expect(start()).toMatchObject({ status: 0, stdout: 'started --lang=en\n' });
    allowNamespaces(false);
    expect(start()).toMatchObject({
      status: 1,
      stdout: '',
      stderr: expect.stringContaining('chmod 4755'),
    });
  });
});
