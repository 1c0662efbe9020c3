import { createHash } from 'node:crypto';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { messages } from '../locale.ts';

export const CACHE = path.join(
  process.env.XDG_CACHE_HOME || path.join(os.homedir(), '.cache'),
  'dingtalk-signin',
);

/**
 * Returns the cached folder `name`. If it is missing, `build` makes it in a scratch folder and
 * returns its path. It is moved into place last, so an interrupted download leaves nothing behind.
 */
export async function cacheFolder(
  name: string,
  build: (scratch: string) => string | Promise<string>,
): Promise<string> {
  const folder = path.join(CACHE, name);
  if (fs.existsSync(folder)) return folder;
  fs.mkdirSync(CACHE, { recursive: true });
  const scratch = fs.mkdtempSync(path.join(CACHE, 'partial-'));
  try {
    const built = await build(scratch);
    if (!fs.existsSync(folder)) fs.renameSync(built, folder);
    return folder;
  } finally {
    fs.rmSync(scratch, { recursive: true, force: true });
  }
}

export function checkHash(file: string, algorithm: string, expected: Buffer): void {
  if (createHash(algorithm).update(fs.readFileSync(file)).digest().equals(expected)) return;
  throw new Error(messages.electron.wrongHash(path.basename(file)));
}
