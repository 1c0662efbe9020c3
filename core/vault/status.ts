/**
 * Whether changes are being saved.
 * - `saved`: everything is on disk.
 * - `recovered`: the file was corrupt and has been renamed. Saving works again.
 * - `key-lost`: the same, because the system no longer has the file's key.
 * - `write-failed`: the disk refused a write, which is being retried.
 * - `no-keyring`: nothing can be encrypted, so the data stays in memory.
 * - `locked`: the file or its key is unavailable. The file is kept, and nothing new is saved.
 * - `newer-version`: the same, because a later release wrote the file.
 *
 * @example
 * if (client.getStorageStatus() === 'no-keyring') warn('You will be signed out when you quit.');
 */
export type StorageStatus =
  'saved' | 'recovered' | 'key-lost' | 'write-failed' | 'no-keyring' | 'locked' | 'newer-version';
