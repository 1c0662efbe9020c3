import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';

/** npm stays offline, on the cache that `npm ci` filled. If it reports ENOTCACHED, run that again. */
export function shell(command: string, cwd: string, { offline = true } = {}) {
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^(npm_(package|lifecycle|config_local)|TEST_|PW_)/.test(name),
  );
  const env = { ...Object.fromEntries(inherited), npm_config_offline: String(offline) };
  const { status, stdout, stderr } = spawnSync(command, {
    cwd,
    env,
    encoding: 'utf8',
    shell: true,
  });
  if (status !== 0) throw new Error(`${command} failed:\n${stdout}${stderr}`);
  return stdout;
}

/** Only `tests/real` uses this, to get other people's tools. */
export function installFromRegistry(project: string, packages: string[]) {
  const quoted = packages.map((each) => `"${each}"`).join(' ');
  const flags = '--ignore-scripts --no-audit --no-fund --prefer-offline';
  shell(`npm install ${flags} ${quoted}`, project, { offline: false });
}

export function packTarball(folder: string) {
  shell(`npm pack --ignore-scripts --pack-destination "${folder}"`, '.');
  return path.join(
    folder,
    fs.readdirSync(folder).find((name) => name.endsWith('.tgz'))!,
  );
}

/** Installs the package in a project outside the checkout, and lends it Electron and the packages named. */
export function install(source: string, project: string, lend: string[] = []) {
  fs.mkdirSync(project, { recursive: true });
  const manifest = path.join(project, 'package.json');
  const own = fs.existsSync(manifest) ? JSON.parse(fs.readFileSync(manifest, 'utf8')) : {};
  fs.writeFileSync(manifest, JSON.stringify({ ...own, dependencies: {}, devDependencies: {} }));
  const allowGit = source.startsWith('git+') ? '--allow-git=all' : ''; // npm 12 needs it.
  shell(`npm install --no-audit ${allowGit} "${source}"`, project);
  // Offline, npm leaves out the optional binary that reads the registry.
  const binaries = process.platform === 'win32' ? ['@koromix'] : [];
  for (const name of ['electron', '@types', ...binaries, ...lend]) {
    const lent = path.join('node_modules', name);
    fs.rmSync(path.join(project, lent), { recursive: true, force: true });
    fs.symlinkSync(path.resolve(lent), path.join(project, lent), 'junction');
  }
}
