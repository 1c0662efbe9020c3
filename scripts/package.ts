import { spawnSync } from 'node:child_process';
import { createRequire } from 'node:module';
import { FALLBACK_FOLDER, FALLBACK_VERSION } from '../cli/fallback-electron.ts';
import { findElectron } from '../cli/find-electron.ts';

const builder = createRequire(import.meta.url).resolve('electron-builder/cli.js');
const fallback = (await findElectron()).isFallback
  ? [`--config.electronDist=${FALLBACK_FOLDER}`, `--config.electronVersion=${FALLBACK_VERSION}`]
  : [];

// CI passes an unset signing secret as an empty one, which electron-builder would try to use.
const env = Object.fromEntries(Object.entries(process.env).filter(([, value]) => value));

const parameters = [builder, ...fallback, ...process.argv.slice(2)];
process.exitCode = spawnSync(process.execPath, parameters, { stdio: 'inherit', env }).status ?? 1;
