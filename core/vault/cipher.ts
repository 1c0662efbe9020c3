export interface Decrypted {
  readonly result: string;
  /** The key has been replaced, and the text should be saved again under the new one. */
  readonly shouldReEncrypt: boolean;
}

/** Both calls reject when there is no real key to be had for now. */
export interface Cipher {
  encrypt(text: string): Promise<Buffer>;
  /** Resolves with nothing when the system has a key, but no longer the one that this was made with. */
  decrypt(ciphertext: Buffer): Promise<Decrypted | undefined>;
}

/** Electron's `safeStorage`: the async pair since 42, the sync pair until 45. */
export interface SafeStorage {
  encryptStringAsync?(text: string): Promise<Buffer>;
  decryptStringAsync?(ciphertext: Buffer): Promise<Decrypted>;
  encryptString(text: string): Buffer;
  decryptString(ciphertext: Buffer): string;
}

/** On Linux, Chromium's tag for the password in its own source code, used when no keyring answers. */
const PUBLIC_KEY_TAG = 'v10';

/** Electron has no codes for these. A key that is only away is "not available" or "unavailable". */
const WRONG_KEY = /^Error while decrypting the ciphertext(?!.*available)/;

export function createCipher(safeStorage: SafeStorage, platform: NodeJS.Platform): Cipher {
  async function encrypt(text: string): Promise<Buffer> {
    const ciphertext = await (safeStorage.encryptStringAsync?.(text) ??
      safeStorage.encryptString(text));
    if (platform === 'linux' && ciphertext.toString('latin1', 0, 3) === PUBLIC_KEY_TAG) {
      throw new Error('No keyring is available.');
    }
    return ciphertext;
  }

  async function decrypt(ciphertext: Buffer): Promise<Decrypted | undefined> {
    try {
      if (safeStorage.decryptStringAsync) return await safeStorage.decryptStringAsync(ciphertext);
      return { result: safeStorage.decryptString(ciphertext), shouldReEncrypt: false };
    } catch (error) {
      // The sync API fails alike for both, except on Windows, which has nothing to unlock.
      const canTell = platform === 'win32' || 'decryptStringAsync' in safeStorage;
      if (!canTell || !WRONG_KEY.test((error as Error).message)) throw error;
      await encrypt('probe');
      return undefined;
    }
  }

  return { encrypt, decrypt };
}
