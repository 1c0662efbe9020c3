import { findCurrentAccount } from '../../core/accounts/account.ts';
import { hasCode } from '../../core/problems/error.ts';
import { Stopwatch } from '../../core/scheduling/timing.ts';
import type { DingTalkSignIn } from './types.ts';

/** A server that refuses every token must not use up DingTalk's rate limit. */
const REFRESH_INTERVAL_MS = 60_000;

type Client = Pick<DingTalkSignIn, 'listAccounts' | 'getIdToken'>;

/** Supplies the current account's ID token, and replaces one that a server has refused. */
export class PageTokens {
  readonly #client: Promise<Client>;
  #hasWarned = false;
  #refused: string | undefined;
  #lastRefresh: { readonly age: Stopwatch; readonly done: Promise<unknown> } | undefined;

  constructor(client: Promise<Client>) {
    this.#client = client;
  }

  /** It never rejects. With no account or no ID token, it resolves with nothing. */
  get(): Promise<string | undefined> {
    return this.#read().catch((error: unknown) => {
      // The server's 401 would not tell the developer that the broker signs no tokens.
      if (this.#hasWarned || !hasCode(error, 'no-id-token')) return undefined;
      this.#hasWarned = true;
      process.emitWarning(`apiOrigins: ${error.message}`);
      return undefined;
    });
  }

  markRefused(token: string): void {
    this.#refused = token;
  }

  async #read(): Promise<string | undefined> {
    const client = await this.#client;
    const id = findCurrentAccount(client.listAccounts())?.id;
    if (!id) return undefined;
    const held = await client.getIdToken(id);
    if (held !== this.#refused) return held;

    if (!this.#lastRefresh || this.#lastRefresh.age.elapsedMs >= REFRESH_INTERVAL_MS) {
      const done = client.getIdToken(id, { forceRefresh: true }).catch(() => undefined);
      this.#lastRefresh = { age: new Stopwatch(), done };
    }
    await this.#lastRefresh.done;
    return client.getIdToken(id);
  }
}
