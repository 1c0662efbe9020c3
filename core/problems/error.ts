import { reportBug } from './bugs.ts';
import { describeProblem } from './describe.ts';
import type { Log, Problem, ProblemCode } from './problem.ts';

/**
 * The library's only error class. Branch on `code`. `message` explains it in English.
 *
 * @example
 * await client.signIn().catch((error) => {
 *   if (!(error instanceof SignInError && error.code === 'cancelled')) throw error;
 * });
 */
export class SignInError extends Error {
  override readonly name = 'SignInError';
  readonly code: ProblemCode;
  readonly problem: Problem;

  constructor(problem: Problem, options?: ErrorOptions) {
    super(describeProblem(problem, 'en'), options);
    this.code = problem.code;
    this.problem = problem;
  }
}

export function hasCode(error: unknown, ...codes: ProblemCode[]): error is SignInError {
  return error instanceof SignInError && codes.includes(error.code);
}

/** Any other error is a bug. Its message could contain a token, so only its name is kept. */
export function toProblem(error: unknown): Problem {
  if (error instanceof SignInError) return error.problem;
  reportBug(error);
  return { code: 'internal', remoteCode: error instanceof Error ? error.name : undefined };
}

/**
 * Runs a sign-in so that it fails only with a `SignInError`. When a signal aborts, it fails at once
 * with `cancelled`, and does not wait for a request in progress.
 */
export async function runCancellable<Result>(
  signals: readonly (AbortSignal | undefined)[],
  log: Log,
  run: (signal: AbortSignal) => Promise<Result>,
): Promise<Result> {
  const attempt = new AbortController();
  const cancel = (): void => attempt.abort(new SignInError({ code: 'cancelled' }));
  try {
    return await new Promise<Result>((resolve, reject) => {
      attempt.signal.onabort = () => reject(attempt.signal.reason as Error);
      if (signals.some((each) => each?.aborted)) return cancel();
      for (const each of signals) each?.addEventListener('abort', cancel);
      run(attempt.signal).then(resolve, reject);
    });
  } catch (error) {
    const problem = toProblem(error);
    log('sign-in ended', problem);
    throw error instanceof SignInError ? error : new SignInError(problem, { cause: error });
  } finally {
    for (const each of signals) each?.removeEventListener?.('abort', cancel);
  }
}
