import { app } from 'electron';
import { requireSettings } from '../../core/settings/resolve.ts';
import { openHostNetwork } from '../network/host-network.ts';
import { openAccountsVault, openClient } from './client.ts';
import { readHostOptions, refuseArgument, type HostOptions } from './host-options.ts';
import type { DingTalkSignIn } from './types.ts';

/**
 * The settings, and how the client fits into your app.
 *
 * @example
 * const options: DingTalkSignInOptions = { clientId: 'ding…', brokerUrl, log: console.log };
 */
export interface DingTalkSignInOptions extends HostOptions {
  /** Names the vault file in the user-data folder. `dingtalk-accounts` by default. */
  readonly storeName?: string;
}

/** This is global because an app that both imports and requires us has two copies of this module. */
const STORES_IN_USE: unique symbol = Symbol.for('dingtalk-signin.stores');
const storesInUse = ((globalThis as { [STORES_IN_USE]?: Set<string> })[STORES_IN_USE] ??=
  new Set());

/**
 * Opens a client that signs people in, saves their tokens encrypted and keeps them fresh. It waits
 * for Electron's `ready` event, so do not `await` it at the top level of an ES module.
 *
 * @example
 * const client = await createDingTalkSignIn({ clientId: 'ding…', brokerUrl });
 * const account = await client.signIn();
 */
export async function createDingTalkSignIn(
  options: DingTalkSignInOptions,
): Promise<DingTalkSignIn> {
  // The spread lets a call with no options reach the error that lists the missing settings.
  const { storeName = 'dingtalk-accounts', ...rest } = { ...options };
  const { resolution, log, style } = readHostOptions(rest);
  const settings = requireSettings(resolution);

  if (!/^[a-z0-9_-]+$/.test(storeName)) {
    refuseArgument('storeName may hold only lower-case letters, digits, "_" and "-".');
  }
  // Two clients on one store would both use the same refresh token.
  if (storesInUse.has(storeName)) {
    refuseArgument(`The store "${storeName}" is in use. Close its client, or name another.`);
  }
  storesInUse.add(storeName);

  await app.whenReady();
  const vault = await openAccountsVault(storeName);
  const client = openClient({
    settings,
    vault,
    log,
    style,
    network: openHostNetwork(rest.prepareSession),
  });
  let closing: Promise<void> | undefined;
  return {
    ...client,
    close: () => (closing ??= client.close().finally(() => storesInUse.delete(storeName))),
  };
}
