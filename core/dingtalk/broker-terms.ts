import * as z from 'zod/mini';
import { SignInError } from '../problems/error.ts';
import type { Settings } from '../settings/keys.ts';
import { isThirdPartyApp, withCorpIdScope } from '../settings/scope.ts';
import { optionalText } from './schemas.ts';

/** What a broker tells a desktop before a sign-in. */
export interface BrokerTerms {
  readonly corpId?: string;
  /** `com` or `io`. It is absent when the broker's `apiUrl` is not one of DingTalk's own. */
  readonly platform?: string;
  readonly requireMember?: boolean;
  /** Brokers without `/v1/terms` reveal only that their `corpId` differs from ours. */
  readonly hasOtherCorpId?: boolean;
}

export const termsSchema: z.ZodMiniType<BrokerTerms> = z.object({
  corpId: optionalText,
  platform: optionalText,
  requireMember: z.optional(z.boolean()),
});

function platformOf(url: string): string | undefined {
  return /\.dingtalk\.(com|io)$/.exec(url)?.[1];
}

export function termsOf({ corpId, apiUrl, requireMember }: Settings): BrokerTerms {
  return { corpId, requireMember, platform: platformOf(apiUrl) };
}

/** Adds the broker's settings to the desktop's. Throws if the two conflict. */
export function applyBrokerTerms(settings: Settings, terms: BrokerTerms): Settings {
  const { corpId = settings.corpId, platform, hasOtherCorpId } = terms;
  const isElsewhere = (url: string): boolean =>
    !!platform && (platformOf(url) ?? platform) !== platform;
  const differences = Object.entries({
    corpId: settings.corpId && (hasOtherCorpId ?? settings.corpId !== corpId),
    requireMember: settings.requireMember && !terms.requireMember,
    loginUrl: isElsewhere(settings.loginUrl),
    apiUrl: isElsewhere(settings.apiUrl),
  }).flatMap(([key, differs]) => (differs ? key : []));
  if (differences.length > 0) {
    throw new SignInError({ code: 'broker-disagrees', remoteCode: differences.join(', ') });
  }
  // A third-party app can check membership only if it learns the organisation.
  const needsCorpId =
    corpId || hasOtherCorpId || (terms.requireMember && isThirdPartyApp(settings));
  if (!needsCorpId) return settings;
  return { ...settings, corpId, scope: withCorpIdScope(settings.scope) };
}
