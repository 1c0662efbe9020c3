import { execSync } from 'node:child_process';
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import os from 'node:os';
import path from 'node:path';

interface Pinned {
  readonly version: string;
  readonly integrity: string;
}

/** Copies a package into `folder`, checked against its hash, even if it is for another system. */
function fetchPackage(name: string, { version, integrity }: Pinned, folder: string): void {
  const project = mkdtempSync(path.join(os.tmpdir(), 'dingtalk-signin-fetch-'));
  const manifest = { dependencies: { [name]: version } };
  // npm refuses a package for another system, unless the lock file names no system for it.
  const packages = { '': manifest, [`node_modules/${name}`]: { version, integrity } };
  try {
    writeFileSync(path.join(project, 'package.json'), JSON.stringify(manifest));
    writeFileSync(
      path.join(project, 'package-lock.json'),
      JSON.stringify({ lockfileVersion: 3, packages }),
    );
    execSync('npm ci --prefix . --ignore-scripts --prefer-offline --no-audit', { cwd: project });
    cpSync(path.join(project, 'node_modules', name), folder, { recursive: true });
  } finally {
    rmSync(project, { recursive: true, force: true });
  }
}

/** Puts the module that reads Windows' policy where code under `root` will find it. */
export function addRegistryReader(root: string, arch: string): string {
  const name = `@koromix/koffi-win32-${arch}`;
  const { packages } = JSON.parse(readFileSync('package-lock.json', 'utf8')) as {
    packages: Record<string, Pinned | undefined>;
  };
  const pinned = packages[`node_modules/${name}`];
  if (!pinned) throw new Error(`Policy could not be read on Windows for ${arch}.`);
  const folder = path.join(root, 'node_modules', name);
  fetchPackage(name, pinned, folder);
  return path.join(folder, `win32_${arch}`, 'koffi.node');
}
