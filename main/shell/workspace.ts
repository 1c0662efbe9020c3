import type { SavedAccounts } from '../accounts/records.ts';
import type { DingTalkSignIn } from '../client/api.ts';
import { openAccountsVault, openClient } from '../client/open-client.ts';
import { Listeners } from '../common/listeners.ts';
import type { Log } from '../common/log.ts';
import type { Network } from '../network/network.ts';
import type { Layer, Settings } from '../settings/keys.ts';
import { resolveSettings, type Resolution } from '../settings/resolve.ts';
import {
  EMPTY_SETUP,
  resolveWithSaved,
  savedSetupSchema,
  type SavedSetup,
} from '../settings/saved.ts';
import type { StorageStatus } from '../storage/status.ts';
import { openVault } from '../storage/store-file.ts';
import type { Vault } from '../storage/vault.ts';
import type { Preferences } from './preferences.ts';

interface Connection {
  readonly settings: Settings;
  readonly client: DingTalkSignIn;
  readonly vault: Vault<SavedAccounts>;
  readonly isDemo: boolean;
}

export interface WorkspaceParts {
  readonly layers: readonly Layer[];
  readonly preferences: Preferences;
  readonly network: Network;
  readonly log: Log;
}

/** The settings in force, and the client that follows from them: real, demo, or none yet. */
export class Workspace {
  readonly changes = new Listeners();
  readonly #parts: WorkspaceParts;
  readonly #setupVault: Vault<SavedSetup>;
  #connection: Connection | undefined;
  #switching: Promise<void> = Promise.resolve();

  static async open(parts: WorkspaceParts): Promise<Workspace> {
    const setupVault = await openVault('setup', { schema: savedSetupSchema, empty: EMPTY_SETUP });
    const workspace = new Workspace(parts, setupVault);
    await workspace.#reconnect();
    return workspace;
  }

  private constructor(parts: WorkspaceParts, setupVault: Vault<SavedSetup>) {
    this.#parts = parts;
    this.#setupVault = setupVault;
    setupVault.changes.add(() => this.changes.notify());
  }

  get layers(): readonly Layer[] {
    return this.#parts.layers;
  }

  get network(): Network {
    return this.#parts.network;
  }

  get savedSetup(): SavedSetup {
    return this.#setupVault.value;
  }

  get resolution(): Resolution {
    // Complete managed settings hide the set-up screen, so nothing saved there could be undone.
    const managed = this.isManaged ? resolveSettings(this.layers) : undefined;
    return managed?.settings ? managed : resolveWithSaved(this.layers, this.savedSetup);
  }

  get isManaged(): boolean {
    return this.layers.some(({ source }) => source === 'managed');
  }

  get isDemo(): boolean {
    return this.#connection?.isDemo ?? false;
  }

  get settings(): Settings | undefined {
    return this.#connection?.settings;
  }

  get client(): DingTalkSignIn | undefined {
    return this.#connection?.client;
  }

  get storageStatus(): StorageStatus {
    const accounts = this.#connection?.vault.status ?? 'saved';
    return accounts === 'saved' ? this.#setupVault.status : accounts;
  }

  /** Until this resolves, `client` may be one that is closing. */
  whenConnected(): Promise<void> {
    return this.#switching;
  }

  async saveSetup(setup: SavedSetup): Promise<void> {
    await this.#setupVault.update(() => setup);
    await this.setDemo(false);
  }

  setDemo(isDemo: boolean): Promise<void> {
    this.#parts.preferences.update({ isDemo });
    return this.#reconnect();
  }

  async startAfresh(): Promise<void> {
    await this.#setupVault.startAfresh();
    await this.#connection?.vault.startAfresh();
  }

  /** In turn, and only after the last client has closed: two would spend the same refresh token. */
  #reconnect(): Promise<void> {
    const switched = this.#switching.then(async () => {
      await this.client?.close();
      try {
        this.#connection = await this.#connect();
      } catch (error) {
        this.#connection = undefined;
        throw error;
      } finally {
        this.client?.watchAccounts(() => this.changes.notify());
        this.changes.notify();
      }
    });
    this.#switching = switched.catch(() => undefined);
    return switched;
  }

  async #connect(): Promise<Connection | undefined> {
    const { preferences, network, log } = this.#parts;
    const { settings } = this.resolution;
    if (settings) {
      const vault = await openAccountsVault('accounts');
      return {
        settings,
        vault,
        isDemo: false,
        client: openClient({ settings, vault, network, log }),
      };
    }
    if (!preferences.values.isDemo || this.isManaged) return undefined;
    const vault = await openAccountsVault('demo-accounts');
    const { openDemo } = await import('./demo.ts');
    return { vault, isDemo: true, ...(await openDemo({ vault, network, log })) };
  }
}
