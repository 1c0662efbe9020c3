import { randomUUID } from 'node:crypto';
import type { ApiRequest, DingTalkApi } from '../dingtalk/types.ts';
import { SignInError } from '../problems/error.ts';
import type { Log } from '../problems/log.ts';
import { Listeners } from '../scheduling/listeners.ts';
import type { Vault } from '../vault/vault.ts';
import type { Account } from './account.ts';
import { ProfileKeeper } from './profile-keeper.ts';
import {
  accountId,
  findRecord,
  type AccountRecord,
  type SavedAccounts,
  type Slot,
} from './records.ts';
import { TokenKeeper, toTokens } from './token-keeper.ts';

/** Overdue accounts take turns, to stay under DingTalk's 20 calls a second. */
const STAGGER_MS = 100;

export interface AccountsParts {
  readonly vault: Vault<SavedAccounts>;
  readonly dingtalk: DingTalkApi;
  readonly log: Log;
  /** Only records with this binding, and of this organisation if one is given, are used. */
  readonly app: string;
  readonly corpId?: string;
  /** Overdue refreshes start when this resolves. The app uses it to paint its window first. */
  readonly startAfter?: Promise<void>;
}

interface Entry {
  id: string;
  /** False while signing in waits for the first answer from `users/me`. */
  isListed: boolean;
  readonly key: string;
  readonly slot: Slot;
  readonly tokens: TokenKeeper;
  readonly profile: ProfileKeeper;
}

/** Who is signed in to one app. */
export class Accounts {
  readonly changes = new Listeners();
  readonly #parts: AccountsParts;
  readonly #entries = new Set<Entry>();
  readonly #stopWatchingVault: () => void;
  #isClosed = false;

  constructor(parts: AccountsParts) {
    const { vault, app, corpId } = parts;
    this.#parts = parts;
    this.#stopWatchingVault = vault.changes.add(() => this.changes.notify());
    for (const record of vault.value.accounts) {
      if (record.app === app && (!corpId || record.corpId === corpId)) this.#track(record, true);
    }
    void Promise.resolve(parts.startAfter).then(() => this.recheck());
  }

  list(): Account[] {
    return [...this.#entries].filter(({ isListed }) => isListed).map(describe);
  }

  /** Turns a code into an account, which is kept even when its profile fails to load. */
  async add(code: string, signal: AbortSignal): Promise<Account> {
    const { vault, dingtalk, app, log } = this.#parts;
    const grant = await dingtalk.exchangeCode(code);
    signal.throwIfAborted();
    this.#assertOpen();

    const record = { key: randomUUID(), app, corpId: grant.corpId, tokens: toTokens(grant) };
    void vault.update(({ accounts }) => ({ accounts: [...accounts, record] }));
    const entry = this.#track(record, false);
    entry.tokens.schedule();

    const abandon = (): void => void this.#drop(entry);
    signal.addEventListener('abort', abandon);
    await entry.profile.refresh();
    signal.removeEventListener('abort', abandon);
    signal.throwIfAborted();

    entry.isListed = true;
    this.changes.notify();
    log('signed in');
    return describe(entry);
  }

  /** Forgets an account. An id that is already gone is no error. */
  async remove(id: string): Promise<void> {
    this.#assertOpen();
    const entry = this.#find(id);
    if (!entry) return;
    await this.#drop(entry);
    this.#parts.log('signed out');
  }

  async getAccessToken(id: string): Promise<string> {
    return this.#require(id).tokens.getAccessToken();
  }

  async getIdToken(id: string): Promise<string> {
    return this.#require(id).tokens.getIdToken();
  }

  async request(id: string, request: ApiRequest): Promise<unknown> {
    const { dingtalk } = this.#parts;
    return this.#require(id).tokens.withAccessToken((token) => dingtalk.request(token, request));
  }

  async refreshProfile(id: string): Promise<void> {
    const { tokens, profile } = this.#require(id);
    tokens.endBackoff();
    tokens.schedule(STAGGER_MS);
    await profile.refresh();
  }

  /** Looks at the wall clock again, and retries what has failed: at start, on waking, when online. */
  recheck(): void {
    if (this.#isClosed) return;
    [...this.#entries].forEach(({ slot, tokens, profile }, index) => {
      tokens.endBackoff();
      tokens.schedule(index * STAGGER_MS);
      if (profile.problem ?? !slot.read()?.profile) void profile.refresh();
    });
  }

  /** What a quit should wait for: refreshes in flight, and their writes. Usually nothing. */
  unfinished(): Promise<unknown>[] {
    const { vault } = this.#parts;
    const refreshes = [...this.#entries].flatMap(({ tokens }) => tokens.refreshing ?? []);
    return vault.isBehind ? [...refreshes, vault.flush()] : refreshes;
  }

  /** Resolves when every refresh in flight has ended and been saved. */
  async close(): Promise<void> {
    this.#isClosed = true;
    this.#stopWatchingVault();
    await Promise.all([...this.#entries].map(stop));
    await this.#parts.vault.flush();
  }

  #track(record: AccountRecord, isListed: boolean): Entry {
    const { vault, dingtalk, log } = this.#parts;
    const { key } = record;
    const slot: Slot = {
      read: () => findRecord(vault.value, key),
      write: (changes) => this.#write(entry, changes),
    };
    const parts = { slot, dingtalk, log, onChange: () => this.changes.notify() };
    const tokens = new TokenKeeper(parts);
    const profile = new ProfileKeeper(parts, tokens);
    const entry: Entry = { id: accountId(record), isListed, key, slot, tokens, profile };
    this.#entries.add(entry);
    return entry;
  }

  async #write(entry: Entry, changes: Partial<AccountRecord>): Promise<void> {
    const previous = entry.slot.read();
    if (!previous) return;
    const record = { ...previous, ...changes };
    entry.id = accountId(record);
    if (record.profile) entry.isListed = true;
    // The profile has shown whose sign-in this is, and it replaces their earlier one.
    for (const other of this.#entries) {
      if (other !== entry && other.id === entry.id) void this.#drop(other);
    }
    await this.#parts.vault.update(({ accounts }) => ({
      accounts: accounts.map((each) => (each === previous ? record : each)),
    }));
  }

  #drop(entry: Entry): Promise<void> {
    this.#entries.delete(entry);
    void stop(entry);
    return this.#parts.vault.update(({ accounts }) => ({
      accounts: accounts.filter(({ key }) => key !== entry.key),
    }));
  }

  #find(id: string): Entry | undefined {
    return [...this.#entries].find((entry) => entry.id === id);
  }

  #require(id: string): Entry {
    this.#assertOpen();
    const entry = this.#find(id);
    if (!entry) throw new SignInError({ code: 'unknown-account' });
    return entry;
  }

  #assertOpen(): void {
    if (this.#isClosed) throw new SignInError({ code: 'closed' });
  }
}

function stop({ tokens, profile }: Entry): Promise<void> {
  profile.stop();
  return tokens.stop();
}

function describe({ id, slot, tokens, profile }: Entry): Account {
  const record = slot.read();
  return {
    id,
    status: record?.tokens ? 'signed-in' : 'needs-sign-in',
    corpId: record?.corpId,
    profile: record?.profile,
    profileUpdatedAt: record?.profileUpdatedAt,
    work: record?.work,
    problem: tokens.problem ?? profile.problem,
    workProblem: profile.workProblem,
  };
}
