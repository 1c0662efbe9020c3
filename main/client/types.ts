import type { Account } from '../../core/accounts/account.ts';
import type { ApiRequest } from '../../core/dingtalk/types.ts';
import type { StorageStatus } from '../../core/vault/status.ts';
import type { SignInOptions } from '../sign-in/options.ts';

/**
 * Sign-in for one DingTalk app. Every method that can fail rejects with a `SignInError`.
 *
 * @example
 * const { id } = await client.signIn();
 * const authorization = `Bearer ${await client.getIdToken(id)}`;
 */
export interface DingTalkSignIn {
  /** Adds an account, or renews one that is already listed. */
  signIn(options?: SignInOptions): Promise<Account>;
  signOut(accountId: string): Promise<void>;
  /** In the order of signing in. */
  listAccounts(): Account[];
  /** Calls the listener after each change to the accounts or the storage status, until stopped. */
  watchAccounts(listener: (accounts: Account[]) => void): () => void;
  /** A token that has not expired, refreshed first if need be. */
  getAccessToken(accountId: string): Promise<string>;
  /** A broker's unexpired proof of who this is, for your own server. */
  getIdToken(accountId: string): Promise<string>;
  /** The avatar as a `data:` URL, or nothing if there is none or it cannot be fetched. */
  getAvatar(accountId: string): Promise<string | undefined>;
  /** Calls one of the APIs that take a user's token, and resolves with the JSON reply. */
  request(accountId: string, request: ApiRequest): Promise<unknown>;
  /** Reloads the profile. A failure shows as the account's `problem`. */
  refreshProfile(accountId: string): Promise<void>;
  /** Retries at once whatever has failed. Call it when the network returns. */
  recheck(): void;
  getStorageStatus(): StorageStatus;
  /** Cancels any sign-in, and waits until refreshes in flight are saved. */
  close(): Promise<void>;
}
