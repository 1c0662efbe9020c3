import type { Layer } from '../../core/settings/keys.ts';
import { resolveSettings, type Resolution } from '../../core/settings/resolve.ts';
import {
  EMPTY_SETUP,
  resolveWithSaved,
  savedSetupSchema,
  type SavedSetup,
} from '../../core/settings/saved.ts';
import type { Vault } from '../../core/vault/vault.ts';
import { openVault } from '../client/vault-file.ts';

/** The settings in force: those given from outside, over what the set-up screen has saved. */
export class AppSettings {
  readonly layers: readonly Layer[];
  readonly setupVault: Vault<SavedSetup>;

  static async open(layers: readonly Layer[]): Promise<AppSettings> {
    const setupVault = await openVault('setup', { schema: savedSetupSchema, empty: EMPTY_SETUP });
    return new AppSettings(layers, setupVault);
  }

  private constructor(layers: readonly Layer[], setupVault: Vault<SavedSetup>) {
    this.layers = layers;
    this.setupVault = setupVault;
  }

  get savedSetup(): SavedSetup {
    return this.setupVault.value;
  }

  get isManaged(): boolean {
    return this.layers.some(({ source }) => source === 'managed');
  }

  get resolution(): Resolution {
    // Complete managed settings hide the set-up screen, so nothing saved there could be undone.
    const managed = this.isManaged ? resolveSettings(this.layers) : undefined;
    return managed?.settings ? managed : resolveWithSaved(this.layers, this.savedSetup);
  }
}
