import { SignInError, toProblem } from '../../core/problems/error.ts';
import type { Log } from '../../core/problems/log.ts';

/**
 * Runs a sign-in so that it fails only with a `SignInError`, and at once when one of the signals
 * aborts: an exchange in flight may take a while, and its tokens are then dropped.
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
