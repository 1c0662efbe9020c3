import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';

/** Packages the Electron that the tests run on, so that nothing is downloaded. */
export function pack(folder: string, settings: string, ...args: string[]) {
  return packWith(path.dirname(process.env.ELECTRON_EXEC_PATH!), folder, settings, ...args);
}

export function packWith(electron: string, folder: string, settings: string, ...args: string[]) {
  const file = path.join(folder, 'managed.json');
  fs.writeFileSync(file, settings);
  const env = {
    ...process.env,
    DINGTALK_MANAGED_SETTINGS: file,
    ELECTRON_OVERRIDE_DIST_PATH: electron,
  };
  const { status, stdout, stderr } = spawnSync(
    process.execPath,
    [
      '--import=tsx',
      'scripts/packaging/package.ts',
      '--linux',
      ...args,
      `--config.directories.output=${folder}/release`,
    ],
    { encoding: 'utf8', env },
  );
  return { status, output: stdout + stderr };
}

/** Packages the app as the folder `name`, and returns its path. */
export function packFolder(folder: string, name: string, settings: string, ...args: string[]) {
  const { status, output } = pack(folder, settings, 'dir', ...args);
  if (status !== 0) throw new Error(output);
  const release = path.join(folder, 'release');
  const unpacked = fs.readdirSync(release).find((each) => each.endsWith('-unpacked'))!;
  fs.renameSync(path.join(release, unpacked), path.join(folder, name));
  return path.join(folder, name);
}
