import { spawnSync } from 'node:child_process';
import { statSync } from 'node:fs';
import path from 'node:path';
import { messages } from '../locale.ts';

const SETUID = 0o4000;

const isRoot = (): boolean => process.getuid?.() === 0;

/** Chromium's sandbox refuses to start as root. It stays on for everyone else. */
export function sandboxSwitches(): string[] {
  return isRoot() ? ['--no-sandbox'] : [];
}

/**
 * On Linux the sandbox needs user namespaces or a setuid helper, and Electron aborts with neither.
 * Ubuntu 24.04 denies the first, and a download cannot have the second. This throws the fix.
 */
export function checkSandbox(executable: string): void {
  if (process.platform !== 'linux' || isRoot()) return;
  const helper = path.join(path.dirname(executable), 'chrome-sandbox');
  const stats = statSync(helper, { throwIfNoEntry: false });
  if (!stats || (stats.uid === 0 && stats.mode & SETUID)) return;

  // The status is null where `unshare` is not installed, and then Electron must find out itself.
  const { status } = spawnSync('unshare', ['--user', '--map-root-user', 'true']);
  if (!status) return;
  const quoted = `'${helper.replaceAll("'", "'\\''")}'`;
  throw new Error(
    `${messages.electron.sandboxHelper}\n  sudo chown root ${quoted}\n  sudo chmod 4755 ${quoted}`,
  );
}
