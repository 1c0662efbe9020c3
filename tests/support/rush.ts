import { setTimeout as delay } from 'node:timers/promises';
import { Accounts } from '../../core/accounts/accounts.ts';
import type { Layer } from '../../core/settings/keys.ts';
import { HOME } from '../../simulator/directory.ts';
import type { Simulator } from '../../simulator/index.ts';
import { FakeFile, openAccounts } from './fake-storage.ts';
import { apiFor, obtainCode, settingsFrom } from './protocol.ts';

const NIGHT_MS = 12 * 3_600_000;

export function makeStaff(count: number, departments: number) {
  return Array.from({ length: count }, (_, index) => ({
    name: `员工 ${index}`,
    unionId: `union-${index}`,
    departments: [`部门 ${index % departments}`],
  }));
}

/** One person's computer: our real accounts, vault and protocol code, with the file in memory. */
export class Desktop {
  readonly #file = new FakeFile();
  readonly #values: Layer['values'];
  readonly #unionId: string;
  accounts!: Accounts;

  constructor(values: Layer['values'], unionId: string) {
    this.#values = values;
    this.#unionId = unionId;
  }

  async #open() {
    const dingtalk = apiFor(this.#values);
    const vault = await openAccounts(this.#file);
    this.accounts = new Accounts({ vault, dingtalk, app: 'app', log: () => undefined });
    return dingtalk;
  }

  /** The person scans once. This rejects if they would have to scan again. */
  async signIn() {
    const settings = await (await this.#open()).prepareSignIn();
    const values = { ...settingsFrom(this.#values), ...settings };
    const code = await obtainCode(values, { unionId: this.#unionId }, HOME.corpId);
    await this.accounts.add(code, new AbortController().signal);
    await this.#untilIn(0);
  }

  /** Quits, and makes the saved tokens a night older. */
  async sleep() {
    await this.accounts.close();
    const vault = await openAccounts(this.#file);
    await vault.update(({ accounts }) => ({
      accounts: accounts.map((record) => {
        const tokens = structuredClone(record.tokens!);
        for (const time of ['obtainedAt', 'refreshAt', 'expiresAt']) tokens[time] -= NIGHT_MS;
        if (tokens.idToken) tokens.idToken.expiresAt -= NIGHT_MS;
        return { ...record, tokens };
      }),
    }));
  }

  /** Starts as the app does. This rejects if the sign-in is lost. */
  async start() {
    const startedAt = Date.now();
    await this.#open();
    void this.accounts.refreshProfile(this.accounts.list()[0].id);
    await this.#untilIn(startedAt);
  }

  /** Someone is in when they have a new profile, a work profile and an ID token. */
  async #untilIn(since: number) {
    for (;;) {
      const [{ id, status, profileUpdatedAt = -1, work, problem }] = this.accounts.list();
      if (status !== 'signed-in') throw new Error(`The sign-in was lost: ${problem?.code}`);
      const isLoaded = profileUpdatedAt >= since && work;
      if (isLoaded && (await this.accounts.getIdToken(id).catch(() => undefined))) return;
      await delay(100);
    }
  }
}

/** Counts the calls that reach the simulator's APIs. Its own list holds only the last 10,000. */
export function countCalls({ requests }: Simulator) {
  const byPath: Record<string, number> = {};
  const seen = new WeakSet(requests);
  const collect = () => {
    for (const request of requests.filter((each) => !seen.has(each))) {
      seen.add(request);
      if (/^\/(v1\.0|topapi)\//.test(request.path))
        byPath[request.path] = (byPath[request.path] ?? 0) + 1;
    }
  };
  const timer = setInterval(collect, 1000);
  return () => (clearInterval(timer), collect(), byPath);
}

/** Lets the people arrive evenly. Returns how many failed, and when the last one was in. */
export async function rush(desktops: Desktop[], perSecond: number, act: 'signIn' | 'start') {
  const startedAt = performance.now();
  const waits = await Promise.allSettled(
    desktops.map(async (desktop, index) => {
      await delay((index * 1000) / perSecond);
      const arrivedAt = performance.now();
      await desktop[act]();
      return performance.now() - arrivedAt;
    }),
  );
  return {
    failures: waits.flatMap((each) => (each.status === 'rejected' ? each.reason.message : [])),
    longestWaitMs: Math.max(...waits.map((each) => (each.status === 'fulfilled' ? each.value : 0))),
    totalMs: performance.now() - startedAt,
  };
}
