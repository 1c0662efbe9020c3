import { Alarm, backoffDelay } from '../common/timing.ts';
import { toProblem } from '../dingtalk/errors.ts';
import { isTransient, type Problem } from '../dingtalk/problem.ts';
import type { KeeperParts, TokenKeeper } from './token-keeper.ts';

/** Brings one account's profile up to date, and retries while the fault is one that passes. */
export class ProfileKeeper {
  problem: Problem | undefined;
  workProblem: Problem | undefined;
  readonly #parts: KeeperParts;
  readonly #tokens: TokenKeeper;
  readonly #retry = new Alarm();
  #loadingProfile: Promise<void> | undefined;
  #isLoadingWork = false;
  #failures = 0;
  #isStopped = false;

  constructor(parts: KeeperParts, tokens: TokenKeeper) {
    this.#parts = parts;
    this.#tokens = tokens;
  }

  /** Resolves with the basic profile loaded or `problem` set. The work profile follows. */
  refresh(): Promise<void> {
    this.#loadingProfile ??= this.#loadProfile().finally(() => (this.#loadingProfile = undefined));
    return this.#loadingProfile;
  }

  stop(): void {
    this.#isStopped = true;
    this.#retry.cancel();
  }

  async #loadProfile(): Promise<void> {
    const { slot, dingtalk } = this.#parts;
    this.#retry.cancel();
    try {
      const profile = await this.#tokens.withAccessToken((token) => dingtalk.readProfile(token));
      if (this.#isStopped) return;
      this.problem = undefined;
      void slot.write({ profile, profileUpdatedAt: Date.now() });
      if (!this.#isLoadingWork) void this.#loadWork(profile.unionId);
    } catch (error) {
      this.problem = toProblem(error);
      this.#finish('profile not loaded', this.problem);
    }
  }

  async #loadWork(unionId: string): Promise<void> {
    const { slot, dingtalk } = this.#parts;
    this.#isLoadingWork = true;
    const result = await this.#tokens
      .withAccessToken((accessToken) =>
        dingtalk.readWorkProfile({ accessToken, unionId, corpId: slot.read()?.corpId }),
      )
      .catch((error: unknown) => ({ work: undefined, problem: toProblem(error) }));
    this.#isLoadingWork = false;
    if (this.#isStopped) return;

    const { work, problem } = result;
    this.workProblem = problem;
    // A passing fault keeps what was saved. A lasting one means that it may no longer be shown.
    const keepsSaved = problem && isTransient(problem) && slot.read()?.work;
    if (!keepsSaved) void slot.write({ work });
    this.#finish('work profile not loaded in full', problem);
  }

  #finish(event: string, problem: Problem | undefined): void {
    if (this.#isStopped) return;
    this.#failures = problem ? this.#failures + 1 : 0;
    if (problem) this.#parts.log(event, problem);
    if (problem && isTransient(problem)) {
      this.#retry.set(backoffDelay(this.#failures), () => void this.refresh());
    }
    this.#parts.onChange();
  }
}
