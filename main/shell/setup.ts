import type { SetupForm } from '../../preload/contract.ts';
import type { Problem } from '../dingtalk/problem.ts';
import type { Check } from '../doctor/check.ts';
import { SETTING_KEYS, type SettingKey, type Source } from '../settings/keys.ts';
import { resolveSettings } from '../settings/resolve.ts';
import { applyDraft, type Draft } from '../settings/saved.ts';
import type { Workspace } from './workspace.ts';

export function describeSetup({ resolution, savedSetup }: Workspace): SetupForm {
  const values: Partial<Record<SettingKey, string>> = {};
  const locked: Partial<Record<SettingKey, Source>> = {};
  for (const key of SETTING_KEYS) {
    const source = resolution.origins[key]?.source;
    if (source && source !== 'setup') locked[key] = source;
    if (source && key !== 'clientSecret') values[key] = String(resolution.values[key] ?? '');
  }
  return { values, locked, hasSavedSecret: savedSetup.secret !== undefined };
}

/** Under managed settings the form is offered only for what they have left out. */
export function canOpenSetup({ isManaged, layers }: Workspace): boolean {
  if (!isManaged) return true;
  const { settings, issues } = resolveSettings(layers);
  return !settings && issues.every(({ location }) => location === undefined);
}

export async function testSettings(
  { layers, savedSetup, network }: Workspace,
  draft: Draft,
): Promise<Check[]> {
  const { diagnose } = await import('../doctor/diagnose.ts');
  network.allowPrompts();
  return diagnose(network.send, applyDraft(layers, savedSetup, draft).resolution);
}

export async function saveSettings(
  workspace: Workspace,
  draft: Draft,
): Promise<Problem | undefined> {
  const { setup, resolution } = applyDraft(workspace.layers, workspace.savedSetup, draft);
  if (!resolution.settings) return { code: 'invalid-settings', issues: resolution.issues };
  await workspace.saveSetup(setup);
  return undefined;
}
