import { readFileSync } from 'node:fs';
import { SignInError } from '../../core/problems/error.ts';

/** Resolves with `null` for a file that one of the publishers has signed, or else with the reason. */
type Verify = (publishers: string[], file: string) => Promise<string | null>;

const NOBODY = 'CN=No such publisher';

/** An unsigned build has no `publisherName`, and electron-updater would then run any installer. */
export function requirePublisher(updateConfigFile: string): void {
  if (/^publisherName:\s+(- )?(?!null$|\[]$|''$)\S/m.test(readFileSync(updateConfigFile, 'utf8')))
    return;
  throw new SignInError({ code: 'update-untrusted', remoteCode: 'this-version-unsigned' });
}

/**
 * If PowerShell is blocked, electron-updater accepts every file. So first we check that it can
 * refuse.
 */
export function failClosed(verify: Verify): Verify {
  return async (publishers, file) => {
    try {
      const isWorking = (await verify([NOBODY], file)) !== null;
      return isWorking ? await verify(publishers, file) : 'Signatures cannot be checked here.';
    } catch {
      return 'The signature could not be read.';
    }
  };
}
