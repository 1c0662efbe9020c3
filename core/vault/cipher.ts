export interface Decrypted {
  readonly result: string;
  /** The key has been replaced, and the text should be saved again under the new one. */
  readonly shouldReEncrypt: boolean;
}

/** Both calls reject when there is no real key to be had. */
export interface Cipher {
  encrypt(text: string): Promise<Buffer>;
  decrypt(ciphertext: Buffer): Promise<Decrypted>;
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

export function createCipher(safeStorage: SafeStorage, platform: NodeJS.Platform): Cipher {
  return {
    async encrypt(text) {
      const ciphertext = await (safeStorage.encryptStringAsync?.(text) ??
        safeStorage.encryptString(text));
      if (platform === 'linux' && ciphertext.toString('latin1', 0, 3) === PUBLIC_KEY_TAG) {
        throw new Error('No keyring is available.');
      }
      return ciphertext;
    },

    async decrypt(ciphertext) {
      if (safeStorage.decryptStringAsync) return safeStorage.decryptStringAsync(ciphertext);
      return { result: safeStorage.decryptString(ciphertext), shouldReEncrypt: false };
    },
  };
}
