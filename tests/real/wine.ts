import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { ensureDebianPackages } from '../../scripts/testing/debian-packages.ts';
import { environmentFor, type Launch } from '../../scripts/testing/drive-app.ts';
import { installFromCondaForge } from './conda-forge.ts';

export type Wine = ReturnType<typeof startWine>;

/** A new Windows 10 in `folder`, with Node for Windows as C:\node.exe. */
export function startWine(folder: string) {
  ensureDebianPackages(['wine', 'wine64']);
  const node = path.join(folder, 'node');
  installFromCondaForge('nodejs=20.20.0', node, 'win-64');

  const own = {
    WINEPREFIX: folder,
    WINEDEBUG: '-all',
    WINEDLLOVERRIDES: 'mscoree=;mshtml=', // Or it offers to download Mono and Gecko.
    DISPLAY: '',
    LC_ALL: 'C.UTF-8',
  };
  const env = { ...process.env, ...own };
  spawnSync('/usr/lib/wine/wine64', ['winecfg', '-v', 'win10'], { env, stdio: 'ignore' });
  const driveC = path.join(folder, 'drive_c');
  fs.copyFileSync(path.join(node, 'node.exe'), path.join(driveC, 'node.exe'));

  let runs = 0;
  /** Its output goes to a file, because Node under Wine cannot write to a pipe. */
  function start(args: string[], launch: Pick<Launch, 'settings' | 'environment'> = {}) {
    const log = path.join(folder, `output-${++runs}`);
    const descriptor = fs.openSync(log, 'a');
    const child = spawn('/usr/lib/wine/wine64', args, {
      env: { ...environmentFor(launch), ...own },
      stdio: ['ignore', descriptor, descriptor],
    });
    fs.closeSync(descriptor);
    const output = () => fs.readFileSync(log, 'utf8');
    const ended = once(child, 'exit').then(([status]) => ({ status, output: output() }));
    return { output, ended, stop: () => (child.kill('SIGINT'), ended) };
  }

  /** Takes the text of a .reg file, as an administrator would export it. */
  async function editRegistry(lines: string) {
    const text = `\uFEFFWindows Registry Editor Version 5.00\n\n${lines}\n`;
    fs.writeFileSync(path.join(driveC, 'edit.reg'), text.replaceAll('\n', '\r\n'), 'utf16le');
    const { status } = await start(['reg', 'import', 'C:\\edit.reg']).ended;
    if (status !== 0) throw new Error('The registry was not changed.');
  }

  const stop = () => void spawnSync('/usr/lib/wine/wineserver', ['-k'], { env });
  return { driveC, start, editRegistry, stop };
}
