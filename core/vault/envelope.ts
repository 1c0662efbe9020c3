import { createHash } from 'node:crypto';

const FORMAT_VERSION = 1;

/** A vault file. `data` is the ciphertext in base64, and `checksum` the SHA-256 of that text. */
export interface Envelope {
  readonly version: number;
  readonly checksum: string;
  readonly data: string;
}

export type Unsealed =
  | { readonly kind: 'ciphertext'; readonly ciphertext: Buffer }
  | { readonly kind: 'empty' | 'damaged' | 'newer-version' };

/** Decryption fails in the same way for a corrupt file and a missing key. This tells them apart. */
function checksumOf(data: string): string {
  return createHash('sha256').update(data).digest('hex');
}

export function seal(ciphertext: Buffer): Envelope {
  const data = ciphertext.toString('base64');
  return { version: FORMAT_VERSION, checksum: checksumOf(data), data };
}

export function unseal(contents: Readonly<Record<string, unknown>>): Unsealed {
  const { version, checksum, data } = contents;
  if (Object.keys(contents).length === 0) return { kind: 'empty' };
  if (typeof version === 'number' && version > FORMAT_VERSION) return { kind: 'newer-version' };
  if (version !== FORMAT_VERSION || typeof data !== 'string' || checksum !== checksumOf(data)) {
    return { kind: 'damaged' };
  }
  return { kind: 'ciphertext', ciphertext: Buffer.from(data, 'base64') };
}
