import { SignInError } from '../problems/error.ts';
import type { Settings } from '../settings/keys.ts';
import { applyBrokerTerms } from './broker-terms.ts';
import { send, TIMEOUT_MS } from './call.ts';
import { Contacts } from './contacts.ts';
import type { HttpClient } from '../http/transport.ts';
import { Identifier, type SignIdToken } from './identify.ts';
import { grantSchema } from './schemas.ts';
import type { Grant, CallsNeedingSecret } from './types.ts';
import { WorkProfiles } from './work-profiles.ts';

export const TOKEN_PATH = '/v1.0/oauth2/userAccessToken';

/** Giving up on a refresh may lose the only copy of the new token, so it gets longer. */
export const REFRESH_TIMEOUT_MS = 60_000;

/** DingTalk does not document its code for a dead refresh token, so any that says so counts. */
const INVALID_REFRESH_TOKEN =
  /(auth.?code|refresh.?token).?(not.?found|not.?exist|expired|invalid|used|revoked)$|^(invalid|expired)(parameter)?.?(grant|auth.?code|refresh.?token)$/i;

/** Talks to DingTalk with the client secret in hand. */
export function callDirectly(
  http: HttpClient,
  settings: Settings,
  signIdToken?: SignIdToken,
): CallsNeedingSecret {
  const { clientId, clientSecret = '' } = settings;
  const url = new URL(TOKEN_PATH, settings.apiUrl);
  const contacts = new Contacts(http, settings);
  const workProfiles = new WorkProfiles(contacts);

  const requestGrant = (grant: object, presented: string, timeoutMs: number): Promise<Grant> =>
    send(http, {
      method: 'POST',
      url,
      body: { clientId, clientSecret, ...grant },
      reply: grantSchema,
      secrets: [clientSecret, presented],
      timeoutMs,
    });

  const exchangeCode = (code: string): Promise<Grant> =>
    requestGrant({ grantType: 'authorization_code', code }, code, TIMEOUT_MS);

  async function refreshTokens(refreshToken: string): Promise<Grant> {
    try {
      const grant = { grantType: 'refresh_token', refreshToken };
      return await requestGrant(grant, refreshToken, REFRESH_TIMEOUT_MS);
    } catch (error) {
      if (!isRejectedRefresh(error)) throw error;
      throw new SignInError({ ...error.problem, code: 'sign-in-expired' });
    }
  }

  const identifier = new Identifier({ http, settings, contacts, signIdToken });
  return {
    prepareSignIn: () =>
      Promise.resolve(applyBrokerTerms(settings, { requireMember: settings.requireMember })),
    exchangeCode: (code) => identifier.admit('sign-in', () => exchangeCode(code)),
    refreshTokens: (token, claimedCorpId) =>
      identifier.admit('refresh', () => refreshTokens(token), claimedCorpId),
    readWorkProfile: (caller) => workProfiles.read(caller),
  };
}

function isRejectedRefresh(error: unknown): error is SignInError {
  if (!(error instanceof SignInError)) return false;
  const { status, remoteCode = '' } = error.problem;
  return (status === 400 || status === 401) && INVALID_REFRESH_TOKEN.test(remoteCode);
}
