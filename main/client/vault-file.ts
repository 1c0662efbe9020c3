import { renameSync } from 'node:fs';
import { readdir, rm } from 'node:fs/promises';
import path from 'node:path';
import { setImmediate as nextTurn, setTimeout as delay } from 'node:timers/promises';
import { app, safeStorage } from 'electron';
import Store from 'electron-store';
import { createCipher } from '../../core/vault/cipher.ts';
import { Vault, type VaultFile, type VaultOptions } from '../../core/vault/vault.ts';

const OWNER_ONLY = 0o600;
const READ_RETRY_DELAYS_MS = [100, 300, 600];

/** Opens `<name>.json` in the user-data folder. Call it after `ready`. */
export async function openVault<Value>(
  name: string,
  contents: Pick<VaultOptions<Value>, 'schema' | 'empty'>,
): Promise<Vault<Value>> {
  const cipher = createCipher(safeStorage, process.platform, process.versions.electron);
  // Waiting for this would delay the first paint. If it fails, the next start tries again.
  deleteUnfinishedWrites(name).catch(() => undefined);
  return Vault.open({ ...contents, cipher, file: createStoreFile(name) });
}

/** A process that is killed during a write leaves a temporary file, which can hold working tokens. */
async function deleteUnfinishedWrites(name: string): Promise<void> {
  const folder = app.getPath('userData');
  const leftovers = (await readdir(folder)).filter((each) => each.startsWith(`${name}.json.tmp-`));
  await Promise.all(leftovers.map((each) => rm(path.join(folder, each))));
}

function createStoreFile(name: string): VaultFile {
  let store: Store | undefined;
  // The store is created on first use, because its constructor throws if the file is corrupt.
  const open = (): Store => (store ??= new Store({ name, configFileMode: OWNER_ONLY }));

  return {
    async read() {
      // Antivirus software can lock the file briefly. electron-store retries only writes.
      for (const wait of READ_RETRY_DELAYS_MS) {
        try {
          return open().store;
        } catch (error) {
          if (error instanceof SyntaxError) throw error;
          await delay(wait);
        }
      }
      return open().store;
    },

    async write(envelope) {
      // The write blocks this process, so waiting requests and screen updates go first.
      await nextTurn();
      open().store = { ...envelope };
    },

    setAside() {
      const base = path.join(app.getPath('userData'), name);
      renameSync(`${base}.json`, `${base}.set-aside-${Date.now()}.json`);
    },
  };
}
