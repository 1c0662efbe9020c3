import type { SavedAccounts } from '../../core/accounts/records.ts';
import type { Brand } from '../../core/brand/types.ts';
import type { Log } from '../../core/problems/problem.ts';
import { ChangeEmitter } from '../../core/scheduling/change-emitter.ts';
import type { Settings } from '../../core/settings/keys.ts';
import type { SavedSetup } from '../../core/settings/saved.ts';
import type { StorageStatus } from '../../core/vault/status.ts';
import type { Vault } from '../../core/vault/vault.ts';
import { openAccountsVault, openClient } from '../client/client.ts';
import type { DingTalkSignIn } from '../client/types.ts';
import type { Network } from '../network/network.ts';
import type { AppSettings } from './app-settings.ts';
import type { Preferences } from './preferences.ts';

interface Opened {
  readonly settings: Settings;
  readonly client: DingTalkSignIn;
  readonly vault: Vault<SavedAccounts>;
  readonly isDemo: boolean;
}

export interface CurrentClientDeps {
  readonly appSettings: AppSettings;
  readonly preferences: Preferences;
  readonly network: Network;
  readonly log: Log;
  readonly firstPaint: Promise<void>;
  readonly brand: Promise<Brand>;
}

/** Holds the client for the current settings. That is the real one, the demo's, or none. */
export class CurrentClient {
  readonly changes = new ChangeEmitter();
  readonly #deps: CurrentClientDeps;
  #opened: Opened | undefined;
  #switching: Promise<void> = Promise.resolve();

  static async open(deps: CurrentClientDeps): Promise<CurrentClient> {
    const current = new CurrentClient(deps);
    await current.#switch();
    return current;
  }

  private constructor(deps: CurrentClientDeps) {
    this.#deps = deps;
    deps.appSettings.setupVault.changes.add(() => this.changes.notify());
  }

  get isDemo(): boolean {
    return this.#opened?.isDemo ?? false;
  }

  get settings(): Settings | undefined {
    return this.#opened?.settings;
  }

  get client(): DingTalkSignIn | undefined {
    return this.#opened?.client;
  }

  get storageStatus(): StorageStatus {
    const accounts = this.#opened?.vault.status ?? 'saved';
    return accounts === 'saved' ? this.#deps.appSettings.setupVault.status : accounts;
  }

  /** Until this resolves, `client` may be one that is closing. */
  whenSwitched(): Promise<void> {
    return this.#switching;
  }

  async saveSetup(setup: SavedSetup): Promise<void> {
    await this.#deps.appSettings.setupVault.update(() => setup);
    await this.setDemo(false);
  }

  setDemo(isDemo: boolean): Promise<void> {
    this.#deps.preferences.update({ isDemo });
    return this.#switch();
  }

  async startAfresh(): Promise<void> {
    await this.#deps.appSettings.setupVault.startAfresh();
    await this.#opened?.vault.startAfresh();
  }

  /** Closes the old client before it opens a new one, or both would use the same refresh token. */
  #switch(): Promise<void> {
    const switched = this.#switching.then(async () => {
      await this.client?.close();
      try {
        this.#opened = await this.#open();
      } catch (error) {
        this.#opened = undefined;
        throw error;
      } finally {
        this.client?.watchAccounts(() => this.changes.notify());
        this.changes.notify();
      }
    });
    this.#switching = switched.catch(() => undefined);
    return switched;
  }

  async #open(): Promise<Opened | undefined> {
    const { appSettings, preferences, network, log, firstPaint: startAfter } = this.#deps;
    if (appSettings.folderProblem) return undefined;
    const style = { brand: this.#deps.brand, closesOnEscape: true };
    const common = { network, log, startAfter, style };
    const { settings } = appSettings.resolution;
    if (settings) {
      const vault = await openAccountsVault('accounts');
      const client = openClient({ ...common, settings, vault });
      return { settings, vault, isDemo: false, client };
    }
    if (!preferences.values.isDemo || appSettings.isManaged) return undefined;
    const vault = await openAccountsVault('demo-accounts');
    const { openDemo } = await import('./demo.ts');
    return { vault, isDemo: true, ...(await openDemo({ ...common, vault })) };
  }
}
