import { app } from 'electron';
import { SignInError } from '../core/problems/error.ts';
import { ENVIRONMENT_NAMES, type Layer, type Settings } from '../core/settings/keys.ts';
import { requireSettings, resolveSettings } from '../core/settings/resolve.ts';
import type { DingTalkSignIn } from '../main/client/interface.ts';
import { openAccountsVault, openClient } from '../main/client/open-client.ts';
import { Network } from '../main/network/network.ts';

export type { Account } from '../core/accounts/account.ts';
export type { Problem, ProblemCode } from '../core/problems/problem.ts';
export type { ApiRequest, Profile, WorkProfile } from '../core/dingtalk/types.ts';
export type { SignInOptions } from '../main/sign-in/options.ts';
export type { StorageStatus } from '../core/vault/status.ts';
export { SignInError, type DingTalkSignIn };

export interface DingTalkSignInOptions extends Partial<Settings> {
  readonly clientId: string;
  /** Names the vault file in the user-data folder. `dingtalk-accounts` by default. */
  readonly storeName?: string;
}

const storesInUse = new Set<string>();

/** Waits for Electron's `ready`, so do not `await` it at the top level of an ES module. */
export async function createDingTalkSignIn(
  options: DingTalkSignInOptions,
): Promise<DingTalkSignIn> {
  // Spread, so that a call with no options is told which settings are missing.
  const { storeName = 'dingtalk-accounts', ...values } = { ...options };
  const issues: Layer['issues'] = Object.keys(values)
    .filter((key) => !Object.hasOwn(ENVIRONMENT_NAMES, key))
    .map((key) => ({ key, reason: 'unknown-key' }));
  const settings = requireSettings(resolveSettings([{ source: 'options', values, issues }]));

  if (!/^[a-z0-9_-]+$/.test(storeName)) {
    const detail = 'storeName may hold only lower-case letters, digits, "_" and "-".';
    throw new SignInError({ code: 'invalid-argument', detail });
  }
  // Two clients on one store would each spend the same refresh token.
  if (storesInUse.has(storeName)) {
    const detail = `The store "${storeName}" is in use. Close its client, or name another.`;
    throw new SignInError({ code: 'invalid-argument', detail });
  }
  storesInUse.add(storeName);

  await app.whenReady();
  const vault = await openAccountsVault(storeName);
  const decline = (): Promise<undefined> => Promise.resolve(undefined);
  const network = new Network({ askPassword: decline, chooseCertificate: decline });
  const client = openClient({ settings, vault, network, log: () => undefined });
  let closing: Promise<void> | undefined;
  return {
    ...client,
    close: () => (closing ??= client.close().finally(() => storesInUse.delete(storeName))),
  };
}
