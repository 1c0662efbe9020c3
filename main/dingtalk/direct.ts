import { AppTokens, isThirdPartyApp, type SecretSettings } from './app-tokens.ts';
import { send, TIMEOUT_MS } from './call.ts';
import { readWorkProfile } from './contacts.ts';
import { hasCode, SignInError } from './errors.ts';
import { grantSchema } from './schemas.ts';
import type { Transport } from './transport.ts';
import type { Grant, SecretHolder } from './types.ts';

/** Giving up on a refresh may lose the only copy of the new token, so it gets longer. */
export const REFRESH_TIMEOUT_MS = 60_000;

/** DingTalk does not document its code for a dead refresh token, so any that blames it counts. */
const BLAMES_THE_TOKEN = /auth.?code|refresh.?token|invalid.?grant$/i;

/** Talks to DingTalk with the client secret in hand. */
export function createDirectHolder(transport: Transport, settings: SecretSettings): SecretHolder {
  const { clientId, clientSecret, oapiUrl } = settings;
  const url = new URL('/v1.0/oauth2/userAccessToken', settings.apiUrl);
  const appTokens = new AppTokens(transport, settings);

  const requestGrant = (grant: object, presented: string, timeoutMs: number): Promise<Grant> =>
    send(transport, {
      method: 'POST',
      url,
      body: { clientId, clientSecret, ...grant },
      reply: grantSchema,
      secrets: [clientSecret, presented],
      timeoutMs,
      isOneUse: true,
    });

  const exchangeCode = (code: string): Promise<Grant> =>
    requestGrant({ grantType: 'authorization_code', code }, code, TIMEOUT_MS);

  return {
    exchangeCode,

    async refreshTokens(refreshToken) {
      try {
        const grant = { grantType: 'refresh_token', refreshToken };
        return await requestGrant(grant, refreshToken, REFRESH_TIMEOUT_MS);
      } catch (error) {
        if (!isRejectedRefresh(error)) throw error;
        throw new SignInError({ ...error.problem, code: 'sign-in-expired' });
      }
    },

    readWorkProfile: (caller) => readWorkProfile({ transport, oapiUrl, appTokens }, caller),

    async checkCredentials() {
      // A complaint about the made-up code, rather than the secret, is the good answer.
      await exchangeCode('credentials-check').catch((error: unknown) => {
        if (!hasCode(error, 'code-rejected')) throw error;
      });
      if (isThirdPartyApp(settings)) return;
      // That relies on the order of DingTalk's checks. An internal app can ask outright.
      await appTokens.get(undefined).catch((error: unknown) => {
        if (hasCode(error, 'wrong-credentials')) throw error;
      });
    },
  };
}

function isRejectedRefresh(error: unknown): error is SignInError {
  if (!(error instanceof SignInError)) return false;
  const { status, remoteCode = '' } = error.problem;
  return (status === 400 || status === 401) && BLAMES_THE_TOKEN.test(remoteCode);
}
