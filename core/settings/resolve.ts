import { SignInError } from '../problems/error.ts';
import type { IssueReason, SettingIssue } from '../problems/setting-issue.ts';
import { parseField } from './fields.ts';
import {
  DEFAULTS,
  ENVIRONMENT_NAMES,
  SETTING_KEYS,
  type Layer,
  type SettingKey,
  type Settings,
} from './keys.ts';
import { asksForCorpId } from './scope.ts';

type Values = Omit<Settings, 'clientId'> & { readonly clientId?: string };

export interface Resolution {
  /** Every value that could be read, with defaults filled in. */
  readonly values: Values;
  /** The layer that gave each key. A key left to its default is absent. */
  readonly origins: Readonly<Partial<Record<SettingKey, Layer>>>;
  readonly issues: readonly SettingIssue[];
  /** Present when there are no issues. */
  readonly settings?: Settings;
}

/** Takes each key from the first layer that gives it, and checks the result as a whole. */
export function resolveSettings(layers: readonly Layer[]): Resolution {
  const given: Partial<Settings> = {};
  const origins: Partial<Record<SettingKey, Layer>> = {};
  const issues = layers.flatMap((layer) => layer.issues ?? []);
  const hasBrokenSource = issues.length > 0;
  const report = (key: SettingKey, reason: IssueReason): void => {
    const layer = origins[key];
    const location = layer?.source === 'environment' ? ENVIRONMENT_NAMES[key] : layer?.file;
    issues.push({ key, reason, location });
  };

  for (const key of SETTING_KEYS) {
    for (const layer of layers) {
      const parsed = parseField(key, layer.values[key]);
      if (!parsed) continue;
      origins[key] = layer;
      if ('value' in parsed) Object.assign(given, { [key]: parsed.value });
      else report(key, parsed.reason);
      break;
    }
  }

  const scope = (given.corpId ?? given.orgType) ? 'openid corpid' : 'openid';
  const values: Values = {
    ...DEFAULTS,
    scope,
    exclusiveLogin: false,
    requireMember: false,
    ...given,
  };

  // What a broken file would have given is unknown, so nothing is called missing beside it.
  if (!hasBrokenSource) {
    if (!origins.clientId) report('clientId', 'required');
    if (!origins.clientSecret && !origins.brokerUrl) report('clientSecret', 'secret-or-broker');
  }
  for (const key of ['corpId', 'orgType'] as const) {
    if (values[key] && !asksForCorpId(values.scope)) report(key, 'needs-corpid-scope');
  }
  if (values.exclusiveCorpId && !values.exclusiveLogin) {
    report('exclusiveCorpId', 'needs-exclusive-login');
  }

  const { clientId } = values;
  const settings = clientId && issues.length === 0 ? { ...values, clientId } : undefined;
  return { values, origins, issues, settings };
}

export function requireSettings({ settings, issues }: Resolution): Settings {
  if (!settings) throw new SignInError({ code: 'invalid-settings', issues });
  return settings;
}

/** Whether the only thing wrong is that nobody has set the app up yet. */
export function isMerelyIncomplete({ issues }: Resolution): boolean {
  return issues.every(({ reason }) => reason === 'required' || reason === 'secret-or-broker');
}
