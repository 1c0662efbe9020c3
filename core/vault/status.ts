/**
 * - `saved`: all is on disk.
 * - `recovered`: so it is, after a damaged file was set aside.
 * - `key-lost`: so it is, after a file whose key is gone for good was set aside.
 * - `write-failed`: the disk is behind memory, and the write is being retried.
 * - `no-keyring`: memory only, because nothing can be encrypted.
 * - `locked`: memory only, because the file cannot be opened for now. It is left alone.
 * - `newer-version`: memory only, because a later release wrote the file. It is left alone.
 */
export type StorageStatus =
  'saved' | 'recovered' | 'key-lost' | 'write-failed' | 'no-keyring' | 'locked' | 'newer-version';
