import { NO_ACCOUNTS, savedAccountsSchema } from '../../core/accounts/records.ts';
import type { Cipher } from '../../core/vault/cipher.ts';
import type { Envelope } from '../../core/vault/envelope.ts';
import { Vault, type VaultFile } from '../../core/vault/vault.ts';

export class FakeFile implements VaultFile {
  text = '{}';
  setAsideTexts: string[] = [];
  isReadable = true;
  isWritable = true;

  async read() {
    if (!this.isReadable) throw new Error('EBUSY');
    return JSON.parse(this.text);
  }

  write(envelope: Envelope) {
    if (!this.isWritable) throw new Error('EPERM');
    this.text = JSON.stringify(envelope);
  }

  setAside() {
    this.setAsideTexts.push(this.text);
    this.text = '{}';
  }
}

/** Tags the text with a key's number, which is enough to see what the vault does with it. */
export class FakeCipher implements Cipher {
  key = 1;
  isAvailable = true;

  async encrypt(text: string) {
    if (!this.isAvailable) throw new Error('The key is away.');
    return Buffer.from(this.key + text);
  }

  async decrypt(ciphertext: Buffer) {
    if (!this.isAvailable) throw new Error('The key is away.');
    const text = ciphertext.toString();
    return { result: text.slice(1), shouldReEncrypt: Number(text[0]) !== this.key };
  }
}

export function openAccounts(file: VaultFile, cipher: Cipher = new FakeCipher()) {
  return Vault.open({ file, cipher, schema: savedAccountsSchema, empty: NO_ACCOUNTS });
}

/** What a `FakeCipher` has written to the file. */
export function plainText({ text }: FakeFile) {
  return Buffer.from(JSON.parse(text).data ?? '', 'base64').toString();
}
