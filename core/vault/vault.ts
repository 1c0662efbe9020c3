import * as z from 'zod/mini';
import { ChangeEmitter } from '../scheduling/change-emitter.ts';
import { Timer, backoffDelay } from '../scheduling/timing.ts';
import type { Cipher } from './cipher.ts';
import { seal, unseal, type Envelope } from './envelope.ts';
import type { StorageStatus } from './status.ts';

export interface VaultFile {
  /** An absent file reads as `{}`. One that is not JSON throws a `SyntaxError`. */
  read(): Promise<Record<string, unknown>>;
  /** Writes atomically. */
  write(envelope: Envelope): void | Promise<void>;
  /** Renames the file, so that a new one can be written and the old one is not lost. */
  setAside(): void;
}

export interface VaultOptions<Value> {
  readonly file: VaultFile;
  readonly cipher: Cipher;
  readonly schema: z.ZodMiniType<Value>;
  readonly empty: Value;
}

/** Holds one value in memory, and saves it to an encrypted file whenever that is safe. */
export class Vault<Value> {
  readonly changes = new ChangeEmitter();
  readonly #options: VaultOptions<Value>;
  readonly #retry = new Timer();
  #value: Value;
  #status: StorageStatus = 'saved';
  #isDirty = false;
  #isWriting = false;
  #failures = 0;
  #writes: Promise<void> = Promise.resolve();

  static async open<Value>(options: VaultOptions<Value>): Promise<Vault<Value>> {
    const vault = new Vault(options);
    vault.#status = await vault.#load().catch(() => 'locked' as const);
    await vault.flush();
    return vault;
  }

  private constructor(options: VaultOptions<Value>) {
    this.#options = options;
    this.#value = options.empty;
  }

  get value(): Value {
    return this.#value;
  }

  get status(): StorageStatus {
    return this.#status;
  }

  /** False when saving is impossible, so that a quit does not wait for it. */
  get hasUnsavedChanges(): boolean {
    const canSave = ['saved', 'recovered', 'key-lost', 'write-failed'].includes(this.#status);
    return canSave && (this.#isDirty || this.#isWriting);
  }

  /** Takes effect at once, and resolves when the write is over. A failure shows in `status`. */
  update(change: (value: Value) => Value): Promise<void> {
    this.#value = change(this.#value);
    this.#isDirty = true;
    const written = this.flush();
    this.changes.notify();
    return written;
  }

  flush(): Promise<void> {
    this.#writes = this.#writes.then(() => this.#write());
    return this.#writes;
  }

  /** Writes the file again, to find out whether the disk would refuse a change now. */
  async isWriteRefused(): Promise<boolean> {
    if (this.#status !== 'write-failed') {
      this.#isDirty = true;
      await this.flush();
    }
    return this.#status === 'write-failed';
  }

  /** Renames a locked file and starts a new one. The person chooses this if the key is lost. */
  async startAfresh(): Promise<void> {
    if (this.#status !== 'locked') return;
    this.#options.file.setAside();
    this.#setStatus(await this.#probeKeyring('saved'));
    await this.flush();
  }

  /** Rejects when the file or its key is unavailable. */
  async #load(): Promise<StorageStatus> {
    const { file, cipher, schema } = this.#options;
    const unsealed = await file.read().then(unseal, (error: unknown) => {
      if (error instanceof SyntaxError) return { kind: 'damaged' } as const;
      throw error;
    });
    if (unsealed.kind === 'newer-version') return 'newer-version';
    if (unsealed.kind === 'empty') return this.#probeKeyring('saved');

    if (unsealed.kind === 'ciphertext') {
      const decrypted = await cipher.decrypt(unsealed.ciphertext);
      if (!decrypted) {
        file.setAside();
        return 'key-lost';
      }
      // The checksum matched, so invalid JSON means a wrong key. The error then gives `locked`.
      const checked = z.safeParse(schema, JSON.parse(decrypted.result));
      if (checked.success) {
        this.#value = checked.data;
        this.#isDirty = decrypted.shouldReEncrypt;
        return 'saved';
      }
    }
    file.setAside();
    return this.#probeKeyring('recovered');
  }

  /** A keyring that says it is available can still fail, so this tries it. */
  #probeKeyring(ifPresent: StorageStatus): Promise<StorageStatus> {
    return this.#options.cipher.encrypt('probe').then(
      () => ifPresent,
      () => 'no-keyring',
    );
  }

  async #write(): Promise<void> {
    if (!this.#isDirty || this.#status === 'locked' || this.#status === 'newer-version') return;
    this.#isDirty = false;
    this.#isWriting = true;
    try {
      const { file, cipher } = this.#options;
      await file.write(seal(await cipher.encrypt(JSON.stringify(this.#value))));
      this.#failures = 0;
      this.#retry.cancel();
      this.#setStatus('saved');
    } catch {
      this.#isDirty = true;
      if (this.#status === 'no-keyring') return;
      this.#retry.set(backoffDelay(++this.#failures), () => void this.flush());
      this.#setStatus('write-failed');
    } finally {
      this.#isWriting = false;
    }
  }

  #setStatus(status: StorageStatus): void {
    if (status === this.#status) return;
    this.#status = status;
    this.changes.notify();
  }
}
