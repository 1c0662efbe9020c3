import type { DingTalkApi, Grant } from '../dingtalk/types.ts';
import { hasCode, SignInError, toProblem } from '../problems/error.ts';
import { isTransient, type Log, type Problem } from '../problems/problem.ts';
import { backoffDelay, timeLeft, Timer, withTimeout } from '../scheduling/timing.ts';
import type { AccountRecord, Tokens } from './records.ts';

/** The timer never refreshes more often than this, even if a token's life is shorter. */
const MIN_REFRESH_INTERVAL_MS = 5000;

/** After a failed refresh, a caller can retry after this long. The timer may wait much longer. */
const CALLER_BACKOFF_MS = 5000;

/** A caller whose token is still valid waits only this long for a refresh in progress. */
const REFRESH_WAIT_MS = 1000;

/** If a refresh did not help a caller, the same error causes no refresh for this long. */
const REFUSAL_PAUSE_MS = 60_000;

/** The broker gives these after it has used the refresh token, so they are why the sign-in ends. */
const BROKER_REFUSALS = ['wrong-organisation', 'organisation-needed', 'app-not-installed'];

/** Some APIs reject every user token. The profile has its own pause, so they cannot block it. */
type Api = 'profile' | 'other';

export interface EntryDeps {
  /** Returns nothing once the account has signed out. */
  readonly getRecord: () => AccountRecord | undefined;
  /** Resolves when the write is over. Does nothing once the account has signed out. */
  readonly save: (changes: Partial<AccountRecord>) => Promise<void>;
  readonly dingtalk: DingTalkApi;
  readonly log: Log;
  readonly onChange: () => void;
}

interface Failure {
  readonly problem: Problem;
  readonly count: number;
  readonly at: number;
  readonly retryAt: number;
}

/** An ID token is replaced a little early, so that it is still valid when it reaches a server. */
const ID_TOKEN_USABLE_FRACTION = 0.95;

export function toTokens(grant: Grant): Tokens {
  const { accessToken, refreshToken, expireIn, idToken, idTokenExpireIn = 0 } = grant;
  const obtainedAt = Date.now();
  const lifetime = expireIn * 1000;
  const share = 0.8 + Math.random() / 10;
  const refreshAt = obtainedAt + Math.max(lifetime * share, MIN_REFRESH_INTERVAL_MS);
  const tokens = {
    accessToken,
    refreshToken,
    obtainedAt,
    refreshAt,
    expiresAt: obtainedAt + lifetime,
  };
  if (!idToken) return tokens;
  const expiresAt = obtainedAt + idTokenExpireIn * 1000 * ID_TOKEN_USABLE_FRACTION;
  return { ...tokens, idToken: { value: idToken, expiresAt } };
}

function validIdToken({ obtainedAt, idToken }: Tokens): string | undefined {
  return idToken && timeLeft(obtainedAt, idToken.expiresAt) > 0 ? idToken.value : undefined;
}

function isValid({ obtainedAt, expiresAt }: Tokens): boolean {
  return timeLeft(obtainedAt, expiresAt) > 0;
}

/**
 * Keeps one account's tokens fresh. A refresh token works once, so every refresh goes through here.
 */
export class TokenManager {
  readonly #deps: EntryDeps;
  readonly #timer = new Timer();
  #refreshing: Promise<void> | undefined;
  /** Resolves with the old tokens if the refresh is slow, or with nothing if it ends in time. */
  #fallback: Promise<Tokens | undefined> | undefined;
  /** The last tokens that DingTalk refused. */
  #refused: Tokens | undefined;
  readonly #refusedNewTokenAt: Record<Api, number> = { profile: 0, other: 0 };
  #postponed = { at: 0, until: 0 };
  #failure: Failure | undefined;
  /** Why the last refresh brought no ID token. */
  #missingIdToken: { readonly problem: Problem; readonly at: number } | undefined;
  #isStopped = false;

  constructor(deps: EntryDeps) {
    this.#deps = deps;
  }

  get problem(): Problem | undefined {
    const code = this.#deps.getRecord()?.endedBy;
    return this.#failure?.problem ?? (code && { code });
  }

  /** Settles when the refresh in progress has been saved. Absent when there is none. */
  get refreshing(): Promise<void> | undefined {
    return this.#refreshing;
  }

  /** A new ID token comes only with a refresh, so this refreshes if there is no valid one. */
  async getIdToken(): Promise<string> {
    const held = validIdToken(await this.#validTokens());
    const { at = 0, problem } = this.#missingIdToken ?? {};
    const pause = problem && isTransient(problem) ? CALLER_BACKOFF_MS : REFUSAL_PAUSE_MS;
    if (!held && timeLeft(at, at + pause) === 0) await this.#refreshForCaller();
    const idToken = held ?? validIdToken(this.#tokens());
    if (!idToken) throw new SignInError(this.#missingIdToken?.problem ?? { code: 'no-id-token' });
    return idToken;
  }

  async getAccessToken(): Promise<string> {
    return (await this.#validTokens()).accessToken;
  }

  /** Runs a call. If DingTalk refuses the token, this refreshes it and runs the call once more. */
  async withAccessToken<Result>(
    api: Api,
    call: (accessToken: string) => Promise<Result>,
  ): Promise<Result> {
    const used = await this.#validTokens();
    try {
      return await call(used.accessToken);
    } catch (error) {
      const at = this.#refusedNewTokenAt[api];
      const isPaused = timeLeft(at, at + REFUSAL_PAUSE_MS) > 0 && this.#tokens() === used;
      if (isPaused || !hasCode(error, 'access-token-rejected')) throw error;
    }
    this.#refused = used;
    // Another caller may have had the same refusal, and refreshed already.
    if (this.#refreshing || this.#tokens() === used) await this.#refreshForCaller();
    return call(this.#tokens().accessToken).catch((error: unknown) => {
      if (hasCode(error, 'access-token-rejected')) this.#refusedNewTokenAt[api] = Date.now();
      throw error;
    });
  }

  /**
   * Sets the refresh timer by the system clock. Timers stop during sleep, so waking calls this
   * again.
   */
  schedule(atLeastMs = 0): void {
    const tokens = this.#deps.getRecord()?.tokens;
    if (!tokens || this.#isStopped) return;
    const wait = this.#failure
      ? timeLeft(this.#failure.at, this.#failure.retryAt)
      : timeLeft(tokens.obtainedAt, tokens.refreshAt);
    const postponed = timeLeft(this.#postponed.at, this.#postponed.until);
    this.#timer.set(Math.max(wait, atLeastMs, postponed), () => {
      this.#refresh().catch(() => undefined); // `problem` already holds the error.
    });
  }

  postpone(milliseconds: number): void {
    this.#postponed = { at: Date.now(), until: Date.now() + milliseconds };
    this.schedule();
  }

  /** Allows a retry at once, for example when the network has returned. */
  endBackoff(): void {
    this.#failure &&= { ...this.#failure, retryAt: this.#failure.at };
  }

  stop(): void {
    this.#isStopped = true;
    this.#timer.cancel();
  }

  #tokens(): Tokens {
    const record = this.#deps.getRecord();
    if (!record) throw new SignInError({ code: 'unknown-account' });
    if (!record.tokens) throw new SignInError(this.problem ?? { code: 'sign-in-expired' });
    return record.tokens;
  }

  async #validTokens(): Promise<Tokens> {
    // During a refresh the record may hold tokens that are not yet on disk, so they are not used.
    const before = this.#refreshing && (await this.#fallback);
    if (before && before !== this.#refused && isValid(before) && this.#tokens()) return before;
    if (this.#refreshing || !isValid(this.#tokens())) {
      await this.#refreshForCaller().catch((error: unknown) => {
        if (!isValid(this.#tokens())) throw error;
      });
    }
    return this.#tokens();
  }

  async #refreshForCaller(): Promise<void> {
    if (this.#failure && !this.#refreshing) {
      const { problem, at, retryAt } = this.#failure;
      const until = Math.min(retryAt, at + CALLER_BACKOFF_MS);
      if (timeLeft(at, until) > 0) throw new SignInError(problem);
    }
    await this.#refresh();
  }

  #refresh(): Promise<void> {
    if (this.#refreshing) return this.#refreshing;
    const before = this.#deps.getRecord()?.tokens;
    this.#refreshing = this.#requestNewTokens().finally(() => {
      this.#refreshing = undefined;
      this.schedule();
    });
    const ended = this.#refreshing.catch(() => undefined).then(() => undefined);
    this.#fallback = withTimeout<Tokens | undefined>(ended, REFRESH_WAIT_MS, () => before);
    return this.#refreshing;
  }

  async #requestNewTokens(): Promise<void> {
    const { getRecord, save, dingtalk, log, onChange } = this.#deps;
    const { refreshToken } = this.#tokens();
    if (this.#isStopped) throw new SignInError({ code: 'closed' });
    this.#timer.cancel();
    try {
      const grant = await dingtalk.refreshTokens(refreshToken, getRecord()?.corpId);
      const problem = grant.problem ?? { code: 'no-id-token' };
      this.#missingIdToken = grant.idToken ? undefined : { problem, at: Date.now() };
      this.#failure = undefined;
      await save({ tokens: toTokens(grant) });
      log('tokens refreshed', grant.problem);
    } catch (error) {
      const problem = toProblem(error);
      const count = (this.#failure?.count ?? 0) + 1;
      const at = Date.now();
      const earlier = problem.code === 'sign-in-expired' ? this.#failure?.problem : undefined;
      const cause = earlier && BROKER_REFUSALS.includes(earlier.code) ? earlier : problem;
      this.#failure = { problem: cause, count, at, retryAt: at + backoffDelay(count) };
      log('token refresh failed', problem);
      if (problem.code === 'sign-in-expired') await save({ tokens: undefined });
      if (problem.code === 'not-a-member') await save({ tokens: undefined, endedBy: problem.code });
      onChange();
      throw error;
    }
  }
}
