import type { AuthorizeRequest } from '../dingtalk/authorize.ts';
import { readCallback } from '../dingtalk/callback.ts';
import { SignInError } from '../problems/error.ts';
import type { Problem } from '../problems/problem.ts';

export const TIME_LIMIT_MS = 10 * 60_000;

/** One wait for a code. Only the first outcome counts, however many reports arrive. */
export interface Attempt {
  readonly request: AuthorizeRequest;
  isOver(): boolean;
  /** Settles with the code in a callback URL, or with what is wrong with it. */
  complete(callbackUrl: string): void;
  fail(problem: Problem): void;
  /** Tells of something that went wrong but need not end the attempt, or that it has passed. */
  notify(problem: Problem | undefined): void;
  onNotice(listener: (problem: Problem | undefined) => void): void;
  /** Registers a clean-up. They run last first, or at once if the attempt is already over. */
  onEnd(cleanUp: () => void): void;
}

/** Rejects with the signal's reason when it aborts. */
export function waitForCode(
  request: AuthorizeRequest,
  signal: AbortSignal,
  start: (attempt: Attempt) => void | Promise<void>,
): Promise<string> {
  return new Promise((resolve, reject) => {
    const cleanUps: (() => void)[] = [];
    const listeners: ((problem: Problem | undefined) => void)[] = [];
    let isOver = false;

    const end = (outcome: () => string): void => {
      if (isOver) return;
      isOver = true;
      signal.removeEventListener('abort', abort);
      resolve(new Promise((settle) => settle(outcome())));
      // Reports come from inside Chromium's own events, where destroying the sender can crash.
      setImmediate(() => cleanUps.reverse().forEach((cleanUp) => cleanUp()));
    };
    const endWith = (error: unknown): void =>
      end(() => {
        throw error;
      });
    const abort = (): void => endWith(signal.reason);

    if (signal.aborted) return reject(signal.reason as Error);
    signal.addEventListener('abort', abort);
    const attempt: Attempt = {
      request,
      isOver: () => isOver,
      complete: (callbackUrl) => end(() => readCallback(callbackUrl, request)),
      fail: (problem) => endWith(new SignInError(problem)),
      notify: (problem) => void (isOver || listeners.forEach((listener) => listener(problem))),
      onNotice: (listener) => void listeners.push(listener),
      onEnd: (cleanUp) => (isOver ? cleanUp() : void cleanUps.push(cleanUp)),
    };
    (async () => start(attempt))().catch(endWith);
  });
}
