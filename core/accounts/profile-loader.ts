import type { WorkProfile } from '../dingtalk/types.ts';
import { toProblem } from '../problems/error.ts';
import { isTransient, type Problem } from '../problems/problem.ts';
import { backoffDelay, Timer } from '../scheduling/timing.ts';
import type { EntryDeps, TokenManager } from './token-manager.ts';

/** Loads one account's profile, and retries after a temporary error. */
export class ProfileLoader {
  problem: Problem | undefined;
  workProblem: Problem | undefined;
  readonly #deps: EntryDeps;
  readonly #tokens: TokenManager;
  readonly #retry = new Timer();
  #loadingProfile: Promise<void> | undefined;
  #isLoadingWork = false;
  #failures = 0;
  #isStopped = false;

  constructor(deps: EntryDeps, tokens: TokenManager) {
    this.#deps = deps;
    this.#tokens = tokens;
  }

  /** Resolves when the profile has loaded or `problem` is set. The work profile loads afterwards. */
  refresh(): Promise<void> {
    this.#loadingProfile ??= this.#loadProfile().finally(() => (this.#loadingProfile = undefined));
    return this.#loadingProfile;
  }

  stop(): void {
    this.#isStopped = true;
    this.#retry.cancel();
  }

  async #loadProfile(): Promise<void> {
    const { getRecord, save, dingtalk } = this.#deps;
    this.#retry.cancel();
    try {
      const profile = await this.#tokens.withAccessToken('profile', (token) =>
        dingtalk.readProfile(token),
      );
      if (this.#isStopped) return;
      this.problem = undefined;
      void save({ profile, profileUpdatedAt: Date.now() });
      if (!this.#isLoadingWork) void this.#loadWork(profile.unionId);
    } catch (error) {
      const problem = toProblem(error);
      const hadAccess = problem.code === 'missing-permission' && getRecord()?.profile;
      this.problem = hadAccess ? { ...problem, hadAccess: true } : problem;
      this.#finish('profile not loaded', this.problem);
    }
  }

  async #loadWork(unionId: string): Promise<void> {
    const { getRecord, save, dingtalk } = this.#deps;
    const { corpId, work: saved } = getRecord() ?? {};
    this.#isLoadingWork = true;
    const result = await this.#tokens
      .withAccessToken('profile', (accessToken) =>
        dingtalk.readWorkProfile({ accessToken, unionId, corpId, knownOrgName: saved?.orgName }),
      )
      .catch((error: unknown) => ({ work: undefined, problem: toProblem(error) }));
    this.#isLoadingWork = false;
    if (this.#isStopped) return;

    const { work, problem } = result;
    this.workProblem = problem;
    void save({ work: updateWork(saved, work, problem) });
    this.#finish('work profile not loaded in full', problem);
  }

  #finish(event: string, problem: Problem | undefined): void {
    if (this.#isStopped) return;
    this.#failures = problem ? this.#failures + 1 : 0;
    if (problem) this.#deps.log(event, problem);
    if (problem && isTransient(problem)) {
      this.#retry.set(backoffDelay(this.#failures), () => void this.refresh());
    }
    this.#deps.onChange();
  }
}

/** Deletes the saved work profile only when DingTalk says that the user is not a member. */
function updateWork(
  saved: WorkProfile | undefined,
  loaded: WorkProfile | undefined,
  problem: Problem | undefined,
): WorkProfile | undefined {
  if (!loaded) return problem?.code === 'not-a-member' ? undefined : saved;
  const orgName = loaded.orgName ?? saved?.orgName;
  if (!problem || !saved) return { ...loaded, orgName };
  const departments = [...new Set([...saved.departments, ...loaded.departments])];
  return { ...loaded, orgName, departments };
}
