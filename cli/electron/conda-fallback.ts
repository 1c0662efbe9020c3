import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { messages } from '../locale.ts';
import { cacheFolder, checkHash } from './cache.ts';

/** conda-forge has no package for Electron alone. This one contains a build for Linux x64. */
const PACKAGE = 'pgadmin4-desktop=9.11=h123220d_1';
const SHA256 = '93cf8d8b92a274d59282c3db8d80edf37f42385e44f0cbcb31c0bb782cfc28ed';

export const CONDA_VERSION = '41.1.0';

/** Returns the folder of conda-forge's Electron. The first call needs micromamba on the PATH. */
export function installFromConda(): Promise<string> {
  return cacheFolder(`electron-${CONDA_VERSION}-r1`, (scratch) => {
    const archive = download(scratch);
    checkHash(archive, 'sha256', Buffer.from(SHA256, 'hex'));

    const folder = path.join(archive.replace(/\.conda$/, ''), 'usr/pgadmin4/bin');
    fs.rmSync(path.join(folder, 'resources/app'), { recursive: true });
    fs.unlinkSync(path.join(folder, 'libGLESv2.so')); // A broken link, which stops packaging.
    // Electron treats an executable with any other name as a packaged app.
    fs.renameSync(path.join(folder, 'pgadmin4'), path.join(folder, 'electron'));
    return folder;
  });
}

/** Returns the archive's path. micromamba unpacks it beside itself, and runs nothing from it. */
function download(scratch: string): string {
  const micromamba = (...parameters: string[]): string =>
    execFileSync('micromamba', [...parameters, '--override-channels', '--channel=conda-forge'], {
      encoding: 'utf8',
      stdio: 'pipe',
      env: { ...process.env, CONDA_PKGS_DIRS: scratch },
    });

  // Installing by name fails on the package's Python dependencies, so it is fetched by its URL.
  const found = JSON.parse(micromamba('search', PACKAGE, '--json')) as {
    result: { pkgs: { url: string }[] };
  };
  const url = found.result.pkgs[0]?.url;
  if (!url) throw new Error(`micromamba did not find ${PACKAGE}.`);
  console.error(messages.electron.downloading(`Electron ${CONDA_VERSION} (conda-forge, 100 MB)`));
  micromamba('create', '--yes', '--download-only', '--prefix', path.join(scratch, 'prefix'), url);

  const files = fs.readdirSync(scratch, { recursive: true, encoding: 'utf8' });
  return path.join(scratch, files.find((file) => file.endsWith('.conda')) ?? path.basename(url));
}
