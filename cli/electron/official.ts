import { spawnSync, type SpawnSyncOptions } from 'node:child_process';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import manifest from '../../package.json' with { type: 'json' };
import { messages } from '../locale.ts';
import { CACHE } from './cache.ts';

const TIME_LIMIT_MS = 10 * 60_000;

/** Returns the folder of the official binary, or throws the reason why the download failed. */
export function installOfficial(): string {
  const folder = findPackage() ?? cachePackage();
  if (!existsSync(path.join(folder, 'path.txt')))
    console.error(messages.electron.downloading('Electron'));
  // Without this, Electron's installer ignores HTTPS_PROXY.
  const env = { ELECTRON_GET_USE_PROXY: 'true', ...process.env };
  run(process.execPath, [path.join(folder, 'install.js')], { env });
  return path.join(folder, 'dist');
}

function findPackage(): string | undefined {
  try {
    return path.dirname(createRequire(import.meta.url).resolve('electron/package.json'));
  } catch {
    return undefined;
  }
}

/** Electron is an optional peer, since the broker needs none and a library's host brings its own. */
function cachePackage(): string {
  const { electron } = manifest.devDependencies;
  const project = path.join(CACHE, `official-${electron.replace('^', '')}`);
  if (!existsSync(path.join(project, 'package-lock.json'))) {
    mkdirSync(project, { recursive: true });
    writeFileSync(
      path.join(project, 'package.json'),
      JSON.stringify({ dependencies: { electron } }),
    );
    run('npm install --prefix . --ignore-scripts', [], { cwd: project, shell: true });
  }
  return path.join(project, 'node_modules/electron');
}

function run(command: string, parameters: readonly string[], options?: SpawnSyncOptions): void {
  const { status, stderr, error } = spawnSync(command, parameters, {
    ...options,
    encoding: 'utf8',
    timeout: TIME_LIMIT_MS,
  });
  if (status === 0) return;
  throw error ?? new Error(/^.*(Error|npm error).*$/m.exec(stderr)?.[0] ?? `exit code ${status}`);
}
