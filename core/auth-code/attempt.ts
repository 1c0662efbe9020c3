import { setMaxListeners } from 'node:events';
import { readCallback, type AuthorizeRequest } from '../dingtalk/authorize.ts';
import { SignInError } from '../problems/error.ts';
import type { Problem } from '../problems/problem.ts';

export const TIME_LIMIT_MS = 10 * 60_000;

/** One wait for an authorization code. Only the first result counts. */
export interface Attempt {
  readonly request: AuthorizeRequest;
  /** Aborts just after the attempt has ended. Windows, listeners and timers clean up on it. */
  readonly ended: AbortSignal;
  isOver(): boolean;
  /** Ends the attempt with the code in the redirect URL, or with what is wrong with that URL. */
  complete(callbackUrl: string): void;
  fail(problem: Problem): void;
  /** Reports a problem that does not end the attempt. With no problem, it clears the notice. */
  notify(problem: Problem | undefined): void;
  onNotice(listener: (problem: Problem | undefined) => void): void;
}

/** Starts an attempt, and resolves with its code. If `signal` aborts, it rejects with the reason. */
export function waitForCode(
  request: AuthorizeRequest,
  signal: AbortSignal | undefined,
  start: (attempt: Attempt) => void | Promise<void>,
): Promise<string> {
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const ended = new AbortController();
    setMaxListeners(0, ended.signal);
    const listeners: ((problem: Problem | undefined) => void)[] = [];
    let isOver = false;

    function end(settle: () => void): void {
      if (isOver) return;
      isOver = true;
      // Results arrive inside Chromium's own events, where destroying the window can crash.
      setImmediate(() => ended.abort());
      settle();
    }
    const fail = (error: Error): void => end(() => reject(error));

    signal?.addEventListener('abort', () => fail(signal.reason as Error), { signal: ended.signal });
    const attempt: Attempt = {
      request,
      ended: ended.signal,
      isOver: () => isOver,
      complete: (url) =>
        end(() => resolve(Promise.resolve().then(() => readCallback(url, request)))),
      fail: (problem) => fail(new SignInError(problem)),
      notify: (problem) => void (isOver || listeners.forEach((listener) => listener(problem))),
      onNotice: (listener) => void listeners.push(listener),
    };
    (async () => start(attempt))().catch(fail);
  });
}
