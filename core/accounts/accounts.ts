import { randomUUID } from 'node:crypto';
import { PROFILE_PATH } from '../dingtalk/profile.ts';
import type { ApiRequest, DingTalkApi } from '../dingtalk/types.ts';
import { SignInError } from '../problems/error.ts';
import type { Log } from '../problems/log.ts';
import { ChangeEmitter } from '../scheduling/change-emitter.ts';
import type { Vault } from '../vault/vault.ts';
import type { Account } from './account.ts';
import { ProfileLoader } from './profile-loader.ts';
import {
  accountId,
  findRecord,
  isSamePerson,
  replaces,
  type AccountRecord,
  type SavedAccounts,
  type Slot,
} from './records.ts';
import { TokenManager, toTokens } from './token-manager.ts';

/** Overdue accounts take turns, to stay under DingTalk's 20 calls a second. */
const STAGGER_MS = 100;

export interface AccountsDeps {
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
  readonly tokens: TokenManager;
  readonly profile: ProfileLoader;
}

/** Who is signed in to one app. */
export class Accounts {
  readonly changes = new ChangeEmitter();
  readonly #deps: AccountsDeps;
  readonly #entries = new Set<Entry>();
  readonly #stopWatchingVault: () => void;
  #isClosed = false;

  constructor(deps: AccountsDeps) {
    const { vault, app, corpId } = deps;
    this.#deps = deps;
    this.#stopWatchingVault = vault.changes.add(() => this.changes.notify());
    for (const record of vault.value.accounts) {
      if (record.app === app && (!corpId || record.corpId === corpId)) this.#track(record, true);
    }
    void Promise.resolve(deps.startAfter).then(() => this.recheck());
  }

  list(): Account[] {
    return [...this.#entries].filter(({ isListed }) => isListed).map(describe);
  }

  get(id: string): Account {
    return describe(this.#require(id));
  }

  /** Turns a code into an account, which is kept even when its profile fails to load. */
  async add(code: string, signal: AbortSignal): Promise<Account> {
    const { vault, dingtalk, app, log } = this.#deps;
    const grant = await dingtalk.exchangeCode(code);
    signal.throwIfAborted();
    this.#assertOpen();

    const record = { key: randomUUID(), app, corpId: grant.corpId, tokens: toTokens(grant) };
    void vault.update(({ accounts }) => ({ accounts: [...accounts, record] }));
    const entry = this.#track(record, false);
    entry.tokens.schedule();

    const abandon = (): void => void this.#delete([entry]);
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
    // The person cannot see their sign-ins from earlier settings, so those are deleted too.
    const record = entry.slot.read();
    const inUse = new Set([...this.#entries].map(({ key }) => key));
    const unused = this.#deps.vault.value.accounts.filter(
      (other) => record && !inUse.has(other.key) && isSamePerson(record, other),
    );
    await this.#delete([entry, ...unused]);
    this.#deps.log('signed out');
  }

  async getAccessToken(id: string): Promise<string> {
    return this.#require(id).tokens.getAccessToken();
  }

  async getIdToken(id: string): Promise<string> {
    return this.#require(id).tokens.getIdToken();
  }

  async request(id: string, request: ApiRequest): Promise<unknown> {
    const { dingtalk } = this.#deps;
    const api = request?.path === PROFILE_PATH ? 'profile' : 'other';
    return this.#require(id).tokens.withAccessToken(api, (token) =>
      dingtalk.request(token, request),
    );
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

  /** Holds background refreshes back for a while. For a quit that may still be cancelled. */
  postponeRefreshes(milliseconds: number): void {
    for (const { tokens } of this.#entries) tokens.postpone(milliseconds);
  }

  /** Starts no more refreshes. Returns what a quit must wait for, which is usually nothing. */
  prepareToQuit(): Promise<unknown>[] {
    const { vault } = this.#deps;
    for (const entry of this.#entries) void stop(entry);
    const refreshes = [...this.#entries].flatMap(({ tokens }) => tokens.refreshing ?? []);
    return vault.hasUnsavedChanges ? [...refreshes, vault.flush()] : refreshes;
  }

  /** Resolves when every refresh in flight has ended and been saved. */
  async close(): Promise<void> {
    this.#isClosed = true;
    this.#stopWatchingVault();
    await Promise.all([...this.#entries].map(stop));
    await this.#deps.vault.flush();
  }

  #track(record: AccountRecord, isListed: boolean): Entry {
    const { vault, dingtalk, log } = this.#deps;
    const { key } = record;
    const slot: Slot = {
      read: () => findRecord(vault.value, key),
      write: (changes) => this.#write(entry, changes),
    };
    const deps = { slot, dingtalk, log, onChange: () => this.changes.notify() };
    const tokens = new TokenManager(deps);
    const profile = new ProfileLoader(deps, tokens);
    const entry: Entry = { id: accountId(record), isListed, key, slot, tokens, profile };
    this.#entries.add(entry);
    return entry;
  }

  async #write(entry: Entry, changes: Partial<AccountRecord>): Promise<void> {
    const previous = entry.slot.read();
    if (!previous) return;
    const { vault } = this.#deps;
    const record = { ...previous, ...changes };
    if (record.profile && !previous.profile) {
      // The profile has shown whose sign-in this is. Every id that was handed out must still work.
      const replaced = vault.value.accounts.filter((earlier) => replaces(record, earlier));
      const ids = replaced.flatMap((earlier) => [accountId(earlier), ...(earlier.formerIds ?? [])]);
      if (entry.isListed) ids.push(entry.id);
      entry.id = accountId(record);
      entry.isListed = true;
      const formerIds = [...new Set(ids)].filter((id) => id !== entry.id);
      if (formerIds.length > 0) record.formerIds = formerIds;
      void this.#delete(replaced);
    }
    await vault.update(({ accounts }) => ({
      accounts: accounts.map((each) => (each === previous ? record : each)),
    }));
  }

  #delete(records: readonly { readonly key: string }[]): Promise<void> {
    const keys = new Set(records.map(({ key }) => key));
    for (const entry of this.#entries) {
      if (keys.has(entry.key) && this.#entries.delete(entry)) void stop(entry);
    }
    return this.#deps.vault.update(({ accounts }) => ({
      accounts: accounts.filter(({ key }) => !keys.has(key)),
    }));
  }

  #find(id: string): Entry | undefined {
    const entries = [...this.#entries];
    return (
      entries.find((entry) => entry.id === id) ??
      entries.find(({ key, slot }) => key === id || slot.read()?.formerIds?.includes(id))
    );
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
