import { writeFileSync } from 'node:fs';
import { readFile, rm } from 'node:fs/promises';
import path from 'node:path';
import { app } from 'electron';

// An installer runs once the app has gone, so only the next start can tell whether it worked.
const markerFile = (): string => path.join(app.getPath('userData'), 'updating-from.txt');

export function markInstallOnQuit(): void {
  app.once('quit', () => {
    try {
      writeFileSync(markerFile(), app.getVersion());
    } catch {
      // The note is only for a warning, and must not stop the quit.
    }
  });
}

/** Says so once: the next check tries again. */
export async function hasInstallFailed(): Promise<boolean> {
  const replaced = await readFile(markerFile(), 'utf8').catch(() => undefined);
  await rm(markerFile()).catch(() => undefined);
  return replaced === app.getVersion();
}
