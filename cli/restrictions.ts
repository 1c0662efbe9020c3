import { parseField } from '../core/settings/fields.ts';
import type { Layer, Settings } from '../core/settings/keys.ts';
import { locate } from '../core/settings/resolve.ts';
import { RESTRICTION_KEYS } from '../core/settings/restrictions.ts';
import { messages } from './locale.ts';

/** The others only change DingTalk's login page, which the broker never sees. */
const ENFORCED_KEYS: readonly string[] = ['corpId', 'requireMember'];

/** Warns of every restriction that `layers` give and the broker does not apply. */
export function findRestrictionWarnings(settings: Settings, layers: readonly Layer[]): string[] {
  const warnings = layers.flatMap((layer) =>
    RESTRICTION_KEYS.flatMap((key) => {
      const parsed = parseField(key, layer.values[key]);
      const value = parsed && ('value' in parsed ? parsed.value : parsed.reason);
      const place = locate(key, layer) ?? '';
      if (!value) return [];
      if (!ENFORCED_KEYS.includes(key)) return messages.broker.desktopOnly(key, place);
      return value === settings[key] ? [] : messages.broker.notInForce(key, place);
    }),
  );
  if (!settings.corpId && !settings.requireMember) warnings.push(messages.broker.unrestricted);
  return warnings;
}
