import { parse } from 'plist';
import { MAX_FILE_BYTES } from '../problems/limits.ts';
import { collect, decode, refuse, type Contents } from '../settings/file.ts';

/** macOS and device-management tools add these keys for their own use. */
const BOOKKEEPING = /^(Payload|mcx_|_)/;

/** Reads a property list. macOS writes binary ones, and people write XML. */
export function parsePreferences(bytes: Uint8Array): Contents {
  if (bytes.length > MAX_FILE_BYTES) return refuse({ reason: 'file-too-large' });
  const text = decode(bytes);
  let root: unknown;
  try {
    root = parse(text.startsWith('bplist') ? bytes : text.trim());
  } catch {
    return refuse({ reason: 'bad-plist' });
  }
  if (Object.prototype.toString.call(root) !== '[object Object]') {
    return refuse({ reason: 'bad-plist' });
  }
  return collect(Object.entries(root as object).filter(([name]) => !BOOKKEEPING.test(name)));
}
