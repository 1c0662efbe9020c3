import fc from 'fast-check';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { createCipher } from '../../core/vault/cipher.ts';
import { FakeCipher, FakeFile, openAccounts, plainText } from '../support/fake-storage.ts';

const ONE = { accounts: [{ key: 'one', app: 'app' }] };
const TWO = { accounts: [{ key: 'two', app: 'app' }] };

afterEach(() => void vi.useRealTimers());

async function savedFile() {
  const file = new FakeFile();
  await (await openAccounts(file)).update(() => ONE);
  return file;
}

describe('the vault', () => {
  test('opens what it saved', async () => {
    expect(await openAccounts(await savedFile())).toMatchObject({ value: ONE, status: 'saved' });
  });

  test('saves the last of overlapping updates, however slow the cipher', async () => {
    const [file, cipher] = [new FakeFile(), new FakeCipher()];
    const vault = await openAccounts(file, cipher);
    vi.spyOn(cipher, 'encrypt').mockImplementationOnce(
      (text) => new Promise((resolve) => setTimeout(resolve, 20, Buffer.from(`1${text}`))),
    );
    const first = vault.update(() => ONE);
    await Promise.resolve();
    await Promise.all([first, vault.update(() => TWO)]);
    expect((await openAccounts(file)).value).toEqual(TWO);
  });

  test('with no keyring, keeps everything in memory', async () => {
    const file = new FakeFile();
    const vault = await openAccounts(file, Object.assign(new FakeCipher(), { isAvailable: false }));
    await vault.update(() => ONE);
    expect(vault).toMatchObject({ value: ONE, status: 'no-keyring' });
    expect(file.text).toBe('{}');
  });

  test.each(['keyring', 'file'])('leaves the file alone while the %s is locked', async (locked) => {
    const [file, cipher] = [await savedFile(), new FakeCipher()];
    Object.assign(cipher, { isAvailable: locked !== 'keyring' });
    Object.assign(file, { isReadable: locked !== 'file' });
    const vault = await openAccounts(file, cipher);
    expect(vault.status).toBe('locked');

    cipher.isAvailable = file.isReadable = true;
    await vault.update(() => TWO);
    expect((await openAccounts(file, cipher)).value).toEqual(ONE);
  });

  test('on request, sets a locked file aside and saves again', async () => {
    const [file, cipher] = [await savedFile(), new FakeCipher()];
    const before = file.text;
    vi.spyOn(cipher, 'decrypt').mockRejectedValueOnce(new Error('The key is gone.'));
    const vault = await openAccounts(file, cipher);
    await vault.update(() => TWO);
    await vault.startAfresh();
    expect(file.setAsideTexts).toEqual([before]);
    expect((await openAccounts(file)).value).toEqual(TWO);
  });

  test('sets aside a file that is cut short or changed anywhere', async () => {
    const { text } = await savedFile();
    const damages = fc
      .tuple(fc.nat(text.length - 1), fc.constantFrom('', '\0', '!'))
      .map(([at, byte]) => text.slice(0, at) + (byte && byte + text.slice(at + 1)));
    const property = fc.asyncProperty(damages, async (damaged) => {
      const file = Object.assign(new FakeFile(), { text: damaged });
      expect((await openAccounts(file)).status).toBe('recovered');
      expect(file.setAsideTexts).toEqual([damaged]);
    });
    await fc.assert(property);
  });

  test('never overwrites a file from a newer version', async () => {
    const text = '{"version":2,"anything":true}';
    const file = Object.assign(new FakeFile(), { text });
    const vault = await openAccounts(file);
    await vault.update(() => ONE);
    await vault.startAfresh();
    expect(vault).toMatchObject({ value: ONE, status: 'newer-version' });
    expect(file.text).toBe(text);
  });

  test('reports a failed write, and retries it', async () => {
    vi.useFakeTimers();
    const file = Object.assign(new FakeFile(), { isWritable: false });
    const vault = await openAccounts(file);
    await vault.update(() => ONE);
    await vi.advanceTimersByTimeAsync(60_000);
    expect(vault).toMatchObject({ value: ONE, status: 'write-failed' });

    file.isWritable = true;
    await vi.advanceTimersByTimeAsync(120_000);
    expect(vault.status).toBe('saved');
    expect((await openAccounts(file)).value).toEqual(ONE);
  });

  test('encrypts again when the key has been replaced', async () => {
    const file = await savedFile();
    await openAccounts(file, Object.assign(new FakeCipher(), { key: 2 }));
    expect(plainText(file)).toBe(`2${JSON.stringify(ONE)}`);
  });
});

describe('the cipher', () => {
  const sync = {
    encryptString: (text: string) => Buffer.from(`v10${text}`),
    decryptString: () => 'sync',
  };

  test('prefers the async API, and passes on its wish to re-encrypt', async () => {
    const decrypted = { result: 'async', shouldReEncrypt: true };
    const safeStorage = {
      ...sync,
      encryptStringAsync: async () => Buffer.from('async'),
      decryptStringAsync: async () => decrypted,
    };
    const cipher = createCipher(safeStorage, 'darwin', '45.0.0');
    expect(String(await cipher.encrypt('text'))).toBe('async');
    expect(await cipher.decrypt(Buffer.alloc(0))).toEqual(decrypted);
  });

  test('falls back on the sync API', async () => {
    const cipher = createCipher(sync, 'win32', '41.1.0');
    expect(String(await cipher.encrypt('text'))).toBe('v10text');
    expect(await cipher.decrypt(Buffer.alloc(0))).toEqual({
      result: 'sync',
      shouldReEncrypt: false,
    });
  });

  const WRONG = 'Error while decrypting the ciphertext provided to safeStorage.decryptString.';
  const AWAY = 'safeStorage.decryptStringAsync is temporarily unavailable. Please try again.';
  test.each([
    ['win32', 'decryptString', WRONG, 'key-lost'],
    ['win32', 'decryptString', `${WRONG} Decryption is not available.`, 'locked'],
    ['win32', 'decryptStringAsync', AWAY, 'locked'],
    ['darwin', 'decryptStringAsync', WRONG, 'key-lost'],
    ['darwin', 'decryptString', WRONG, 'locked'],
    ['linux', 'decryptStringAsync', WRONG, 'locked'], // It has no key to go on with.
  ] as const)('on %s, when %s says "%s", the vault is %s', async (system, call, says, status) => {
    const fail = () => {
      throw new Error(says);
    };
    const file = await savedFile();
    const vault = await openAccounts(
      file,
      createCipher({ ...sync, [call]: fail }, system, '45.0.0'),
    );
    expect(vault.status).toBe(status);
    expect(file.setAsideTexts).toHaveLength(status === 'key-lost' ? 1 : 0);
  });

  test('on Linux, refuses the key that is in Chromium’s source code', async () => {
    await expect(createCipher(sync, 'linux', '45.0.0').encrypt('text')).rejects.toThrow(
      'No keyring',
    );
  });
});

test.each([
  ['42.0.0', 'sync'],
  ['42.3.12', 'sync'],
  ['42.4.0', 'sync'],
  ['42.4.1', 'async'],
  ['42.10.0', 'async'],
  ['43.0.0', 'async'],
])('on Electron %s the keyring is used through its %s API', async (version, api) => {
  const safeStorage = {
    encryptString: () => Buffer.from('sync'),
    decryptString: () => 'sync',
    encryptStringAsync: async () => Buffer.from('async'),
    decryptStringAsync: async () => ({ result: 'async', shouldReEncrypt: false }),
  };
  const cipher = createCipher(safeStorage, 'darwin', version);
  expect(String(await cipher.encrypt(''))).toBe(api);
  expect(await cipher.decrypt(Buffer.from(''))).toMatchObject({ result: api });
});
