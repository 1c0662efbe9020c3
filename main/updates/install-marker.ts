import { writeFileSync } from 'node:fs';
import { readFile, rm } from 'node:fs/promises';
import path from 'node:path';
import { app } from 'electron';

// The installer runs after the app has quit, so only the next start can tell whether it worked.
const markerFile = (): string => path.join(app.getPath('userData'), 'updating-from.txt');

export function markInstallOnQuit(): void {
  app.once('quit', () => {
    try {
      writeFileSync(markerFile(), app.getVersion());
    } catch {
      // The file only serves a warning, so an error must not stop the quit.
    }
  });
}

/** Returns true only once, so that the next check tries the update again. */
export async function hasInstallFailed(): Promise<boolean> {
  const replaced = await readFile(markerFile(), 'utf8').catch(() => undefined);
  await rm(markerFile()).catch(() => undefined);
  return replaced === app.getVersion();
}
