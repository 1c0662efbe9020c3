import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import type { Problem } from '../../core/problems/problem.ts';

/** Writes a file, because the permissions alone do not show a full or read-only disk. */
export function findFolderProblem(folder: string): Problem | undefined {
  const probe = path.join(folder, `.write-test-${process.pid}`);
  try {
    mkdirSync(folder, { recursive: true });
    writeFileSync(probe, 'test');
    rmSync(probe);
    return undefined;
  } catch (error) {
    const remoteCode = (error as NodeJS.ErrnoException).code;
    return { code: 'data-folder-unwritable', remoteCode, detail: folder };
  }
}
