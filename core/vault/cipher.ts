export interface Decrypted {
  readonly result: string;
  /** The key has been replaced, and the text should be saved again under the new one. */
  readonly shouldReEncrypt: boolean;
}

/** Both methods reject when the system's key is unavailable. */
export interface Cipher {
  encrypt(text: string): Promise<Buffer>;
  /** Resolves with nothing if the system's key has changed since this was encrypted. */
  decrypt(ciphertext: Buffer): Promise<Decrypted | undefined>;
}

/** Electron's `safeStorage`. The async methods exist from 42, and the sync ones until 45. */
export interface SafeStorage {
  encryptStringAsync?(text: string): Promise<Buffer>;
  decryptStringAsync?(ciphertext: Buffer): Promise<Decrypted>;
  encryptString(text: string): Buffer;
  decryptString(ciphertext: Buffer): string;
}

/** On Linux with no keyring, Chromium uses a publicly known key, and marks the result with this. */
const PUBLIC_KEY_TAG = 'v10';

/** Electron gives no error codes. If the key is only unavailable, its message says "available". */
const WRONG_KEY = /^Error while decrypting the ciphertext(?!.*available)/;

/** In these versions of Electron, an async call that comes before the key is ready kills the process. */
const ASYNC_CRASHES = /^42\.([0-3]\.|4\.0\b)/;

export function createCipher(
  safeStorage: SafeStorage,
  platform: NodeJS.Platform,
  electronVersion: string,
): Cipher {
  const asyncApi: Partial<SafeStorage> = ASYNC_CRASHES.test(electronVersion) ? {} : safeStorage;

  async function encrypt(text: string): Promise<Buffer> {
    const ciphertext = await (asyncApi.encryptStringAsync?.(text) ??
      safeStorage.encryptString(text));
    if (platform === 'linux' && ciphertext.toString('latin1', 0, 3) === PUBLIC_KEY_TAG) {
      throw new Error('No keyring is available.');
    }
    return ciphertext;
  }

  async function decrypt(ciphertext: Buffer): Promise<Decrypted | undefined> {
    try {
      if (asyncApi.decryptStringAsync) return await asyncApi.decryptStringAsync(ciphertext);
      return { result: safeStorage.decryptString(ciphertext), shouldReEncrypt: false };
    } catch (error) {
      // The sync API gives one error for a lost key and a locked keyring. Windows has no lock.
      const canTell = platform === 'win32' || 'decryptStringAsync' in asyncApi;
      if (!canTell || !WRONG_KEY.test((error as Error).message)) throw error;
      await encrypt('probe');
      return undefined;
    }
  }

  return { encrypt, decrypt };
}
