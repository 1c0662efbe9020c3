import { parseField } from '../core/settings/fields.ts';
import type { Layer, Settings } from '../core/settings/keys.ts';
import { locate } from '../core/settings/resolve.ts';
import { RESTRICTION_KEYS } from '../core/settings/restrictions.ts';

/** The others only change DingTalk's login page, which the broker never sees. */
const ENFORCED_KEYS: readonly string[] = ['corpId', 'requireMember'];

export function describeRestrictions({ corpId, requireMember }: Settings): string {
  const restrictions = [
    corpId && `only the organisation ${corpId} (corpId)`,
    requireMember && 'only people in the contacts (requireMember)',
  ];
  return `Restrictions: ${restrictions.filter(Boolean).join('; ') || 'none'}`;
}

/** Warns of every restriction that `layers` give and the broker does not apply. */
export function findRestrictionWarnings(settings: Settings, layers: readonly Layer[]): string[] {
  const warnings = layers.flatMap((layer) =>
    RESTRICTION_KEYS.flatMap((key) => {
      const parsed = parseField(key, layer.values[key]);
      const value = parsed && ('value' in parsed ? parsed.value : parsed.reason);
      const name = `${key} in ${locate(key, layer)}`;
      if (!value) return [];
      if (!ENFORCED_KEYS.includes(key)) return `${name} works only on desktops, not on the broker.`;
      if (value === settings[key]) return [];
      return `${name} is not in force. The broker reads only its environment, and then the last --config file.`;
    }),
  );
  if (!settings.corpId && !settings.requireMember) {
    warnings.push(
      'There are no restrictions, so anyone with a DingTalk account can get tokens. Set DINGTALK_CORP_ID and DINGTALK_REQUIRE_MEMBER.',
    );
  }
  return warnings;
}
