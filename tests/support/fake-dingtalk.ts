import { Accounts } from '../../core/accounts/accounts.ts';
import { createDingTalkApi } from '../../core/dingtalk/api.ts';
import type { HttpReply, HttpRequest } from '../../core/http/types.ts';
import { SignInError } from '../../core/problems/error.ts';
import { FakeCipher, openAccounts, type FakeFile } from './fake-storage.ts';
import { PROFILE_PATH, settingsFrom, TOKEN_PATH } from './protocol.ts';

const reply = (status: number, body: object) => ({ status, text: JSON.stringify(body) });

const FAULTS = {
  'server-error': reply(500, { code: 'unknownError' }),
  'rate-limit': reply(403, { code: 'Forbidden.AccessDenied.QpsLimitForApi' }),
  'wrong-secret': reply(400, { code: 'invalidParameter.idOrSecret.notFound' }),
  'unknown-code': reply(400, { code: 'Something.New' }),
  'captive-portal': { status: 200, text: '<html>' },
};

export const HARMLESS_FAULTS = ['offline', ...Object.keys(FAULTS)] as (
  'offline' | keyof typeof FAULTS
)[];

/** DingTalk's token rules with no sockets, so that it runs on fake timers. A code is `user` or `user@corpId`. */
export class FakeDingTalk {
  lifetimeSeconds = 7200;
  latencyMs = 100;
  /** Met by every request, until cleared. */
  fault: (typeof HARMLESS_FAULTS)[number] | 'lose-reply' | undefined;
  /** Met by `users/me` alone, until cleared. */
  isProfileDown = false;
  /** Whether each grant comes with an ID token, as it does through a broker. */
  signsIdTokens = false;
  readonly calls: { path: string; at: number; refreshToken?: string }[] = [];
  readonly accessTokens = new Set<string>();
  readonly refreshTokens = new Set<string>();
  /** Refresh tokens whose successors the client has not received, or not yet. */
  readonly unanswered = new Set<string>();
  /** Refresh tokens that came again after the client had been given their successors. */
  readonly spentTwice: string[] = [];
  #serial = 0;

  get refreshes() {
    return this.calls.filter((call) => call.refreshToken);
  }

  async send(request: HttpRequest, isAlive: () => boolean): Promise<HttpReply> {
    const { fault } = this;
    const body = JSON.parse(request.body ?? '{}');
    const { refreshToken } = body;
    const wasLive = this.refreshTokens.has(refreshToken);
    this.calls.push({ path: request.url.pathname, at: Date.now(), refreshToken });
    if (fault === 'offline') throw new SignInError({ code: 'offline' });

    const answer = fault && fault !== 'lose-reply' ? FAULTS[fault] : this.#answer(request, body);
    await new Promise((resolve) => setTimeout(resolve, this.latencyMs));
    if (fault === 'lose-reply' || !isAlive()) throw new SignInError({ code: 'unreachable' });
    if (wasLive) this.unanswered.delete(refreshToken);
    return { ...answer, headers: {} };
  }

  #answer({ url, headers }: HttpRequest, { code, refreshToken }: Record<string, string>) {
    if (url.pathname === TOKEN_PATH) return code ? this.#grant(code) : this.#refresh(refreshToken);
    if (url.pathname.startsWith('/no-user-tokens'))
      return reply(400, { code: 'InvalidAuthentication' });
    if (url.pathname !== PROFILE_PATH) {
      return reply(403, { code: 'Forbidden.AccessDenied.AccessTokenPermissionDenied' });
    }
    if (this.isProfileDown) return FAULTS['server-error'];
    const token = headers['x-acs-dingtalk-access-token'];
    return this.accessTokens.has(token)
      ? reply(200, { unionId: ownerOf(token) })
      : reply(400, { code: 'InvalidAuthentication' });
  }

  #refresh(token: string) {
    if (this.refreshTokens.delete(token)) {
      this.unanswered.add(token);
      return this.#grant(ownerOf(token));
    }
    if (!this.unanswered.has(token)) this.spentTwice.push(token);
    return reply(400, { code: 'invalidParameter.authCode.notFound' });
  }

  #grant(code: string) {
    const [user, corpId] = code.split('@');
    const serial = ++this.#serial;
    const [accessToken, refreshToken] = [`${user}/access/${serial}/`, `${user}/refresh/${serial}/`];
    this.accessTokens.add(accessToken);
    this.refreshTokens.add(refreshToken);
    return reply(200, { accessToken, refreshToken, corpId, expireIn: this.lifetimeSeconds });
  }
}

export function ownerOf(token: string) {
  return token.split('/')[0];
}

/** Slow, as a keyring is, so that things can happen between a reply and its write. */
class SlowCipher extends FakeCipher {
  override async encrypt(text: string) {
    if (text.startsWith('{')) await new Promise((resolve) => setTimeout(resolve, 5));
    return super.encrypt(text);
  }
}

/** One run of the app: the real accounts, vault and protocol code. */
export async function startRun(server: FakeDingTalk, file: FakeFile, app = 'app', corpId?: string) {
  let isAlive = true;
  const cipher = new SlowCipher();
  const vault = await openAccounts(file, cipher);
  const dingtalk = createDingTalkApi(
    (request) => (isAlive ? server.send(request, () => isAlive) : new Promise(() => undefined)),
    settingsFrom({ clientId: 'id', clientSecret: 'secret' }),
  );
  for (const name of ['exchangeCode', 'refreshTokens'] as const) {
    const redeem = dingtalk[name];
    dingtalk[name] = async (credential: string) => {
      const grant = await redeem(credential);
      if (!server.signsIdTokens) return grant;
      return {
        ...grant,
        idToken: grant.accessToken.replace('access', 'id'),
        idTokenExpireIn: 7200,
      };
    };
  }
  const accounts = new Accounts({ vault, dingtalk, app, corpId, log: () => undefined });
  /** Replies on their way are lost. Those that have arrived are written first. */
  const kill = async () => {
    isAlive = false;
    await vault.flush();
    cipher.isAvailable = false;
  };
  return { accounts, vault, dingtalk, kill };
}
