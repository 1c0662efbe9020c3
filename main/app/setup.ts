import { app } from 'electron';
import type { Check } from '../../core/doctor/check.ts';
import { SETTING_KEYS, type SettingKey, type Source } from '../../core/settings/keys.ts';
import { resolveSettings } from '../../core/settings/resolve.ts';
import { applyDraft, type Draft } from '../../core/settings/saved.ts';
import type { SetupForm } from '../../preload/contract.ts';
import type { Network } from '../network/network.ts';
import type { AppSettings } from './app-settings.ts';

export function describeSetup({ resolution, savedSetup }: AppSettings): SetupForm {
  const values: Partial<Record<SettingKey, string>> = {};
  const locked: Partial<Record<SettingKey, Source>> = {};
  for (const key of SETTING_KEYS) {
    const source = resolution.origins[key]?.source;
    if (source && source !== 'setup') locked[key] = source;
    if (source && key !== 'clientSecret') values[key] = String(resolution.values[key] ?? '');
  }
  return { values, locked, hasSavedSecret: savedSetup.secret !== undefined };
}

/** With managed settings, the set-up screen opens only if they are incomplete. */
export function canOpenSetup({ isManaged, layers, folderProblem }: AppSettings): boolean {
  if (folderProblem) return false;
  if (!isManaged) return true;
  const { settings, issues } = resolveSettings(layers);
  return !settings && issues.every(({ location }) => location === undefined);
}

export async function testSettings(
  { layers, savedSetup }: AppSettings,
  network: Network,
  draft: Draft,
): Promise<Check[]> {
  const { diagnose } = await import('../../core/doctor/diagnose.ts');
  network.allowPrompts();
  const verifiesCertificates = !app.commandLine.hasSwitch('ignore-certificate-errors');
  const { resolution } = applyDraft(layers, savedSetup, draft);
  return diagnose(network.http, resolution, { verifiesCertificates });
}
