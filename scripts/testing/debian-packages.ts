import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, rmSync, writeFileSync } from 'node:fs';

const DESKTOP_PACKAGES: readonly string[] = [
  'xvfb',
  'xauth',
  'libgtk-3-0',
  'libnss3',
  'libnss3-tools',
  'libasound2',
  'libgbm1',
  'libsecret-1-0',
  'gnome-keyring',
  'dbus-x11',
  'fonts-noto-cjk',
  'openssl',
  'openbox',
  'xdotool',
  'x11-utils',
];

/** Debian starts these as it installs them, and at every boot. The tests run their own copies. */
const SERVICES: readonly string[] = ['squid', 'nginx', 'prometheus'];

/** While this script exists and refuses, no package starts its service. */
const SERVICE_POLICY = '/usr/sbin/policy-rc.d';

function succeeds(command: string, parameters: readonly string[], expected: RegExp): boolean {
  const { status, stdout } = spawnSync(command, parameters, { encoding: 'utf8' });
  return status === 0 && expected.test(stdout);
}

/** As root, installs what is missing. Otherwise says how to. */
export function ensureDebianPackages(wanted: readonly string[] = DESKTOP_PACKAGES): void {
  if (!succeeds('dpkg-query', ['--version'], /./)) return;
  const isInstalled = (name: string): boolean =>
    succeeds('dpkg-query', ['-W', '-f=${Status}', name], /ok installed/);
  // Debian 13 and Ubuntu 24.04 added `t64` to the names of some libraries.
  const missing = wanted.filter((name) => !isInstalled(name) && !isInstalled(`${name}t64`));
  if (missing.length === 0) return;

  const isRoot = process.getuid?.() === 0;
  if (isRoot) {
    console.log(`Installing Debian packages: ${missing.join(' ')}`);
    spawnSync('apt-get', ['update', '-qq'], { stdio: 'inherit' });
  }
  const names = missing.map((name) =>
    succeeds('apt-cache', ['show', `${name}t64`], /^Package:/m) ? `${name}t64` : name,
  );
  const install = ['install', '-y', '--no-install-recommends', ...names];
  const services = missing.filter((name) => SERVICES.includes(name));
  if (isRoot) return installQuietly(install, services);

  const commands = ['apt-get update', `apt-get ${install.join(' ')}`];
  if (services.length > 0) commands.push(`systemctl disable --now ${services.join(' ')}`);
  throw new Error(`Some packages are missing. Run:\n  sudo ${commands.join(' && sudo ')}`);
}

function installQuietly(install: readonly string[], services: readonly string[]): void {
  const addsPolicy = services.length > 0 && !existsSync(SERVICE_POLICY);
  if (addsPolicy) writeFileSync(SERVICE_POLICY, '#!/bin/sh\nexit 101\n', { mode: 0o755 });
  try {
    execFileSync('apt-get', ['-qq', ...install], {
      stdio: ['ignore', 'ignore', 'inherit'],
      env: { ...process.env, DEBIAN_FRONTEND: 'noninteractive' },
    });
  } finally {
    if (addsPolicy) rmSync(SERVICE_POLICY);
  }
  for (const service of services) {
    spawnSync('service', [service, 'stop']);
    execFileSync('update-rc.d', [service, 'disable']);
  }
}
