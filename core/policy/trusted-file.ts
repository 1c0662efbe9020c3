import { realpathSync, statSync } from 'node:fs';
import path from 'node:path';
import { fileLayer, isMissing, readBytes, refuse, type Contents } from '../settings/file.ts';
import type { Layer, Source } from '../settings/keys.ts';

const GROUP_WRITES = 0o020;
const ANYONE_WRITES = 0o002;
/** In a folder with the sticky bit, only a file's owner can remove it. */
const STICKY = 0o1000;
const MAC_ADMIN_GROUP = 80;

/** Reads a file that only administrators can write. If others can, the result holds only an issue. */
export function readIfTrusted(
  file: string,
  source: Source,
  findWritablePath: (file: string) => string | undefined,
  parse: (bytes: Uint8Array) => Contents,
): Layer[] {
  const layer = fileLayer(source, file, () => {
    const target = realpathSync(file); // This comes first, because it throws if the file is missing.
    const detail = findWritablePath(file) ?? findWritablePath(target);
    return detail ? refuse({ reason: 'file-untrusted', detail }) : parse(readBytes(file));
  });
  return isMissing(layer) ? [] : [layer];
}

/** Returns the file, or a folder above it, if someone other than an administrator can change it. */
export function findWritableUnixPath(target: string): string | undefined {
  const stats = statSync(target);
  const isAdminGroup = process.platform === 'darwin' && stats.gid === MAC_ADMIN_GROUP;
  const isShared = stats.mode & (isAdminGroup ? ANYONE_WRITES : ANYONE_WRITES | GROUP_WRITES);
  if (stats.uid !== 0 || (isShared && !(stats.isDirectory() && stats.mode & STICKY))) return target;
  const parent = path.dirname(target);
  return parent === target ? undefined : findWritableUnixPath(parent);
}
