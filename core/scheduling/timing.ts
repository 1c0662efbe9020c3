const FIRST_BACKOFF_MS = 2000;
const LONGEST_BACKOFF_MS = 5 * 60_000;

/** `setTimeout` fires at once when given more than this. */
const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** Doubles with each failure. The jitter keeps an office's computers from retrying together. */
export function backoffDelay(failures: number): number {
  const delay = Math.min(FIRST_BACKOFF_MS * 2 ** (failures - 1), LONGEST_BACKOFF_MS);
  return delay * (1 + Math.random() / 4);
}

/**
 * Returns the milliseconds left by the system clock, or 0 if the clock was set back before `from`.
 */
export function timeLeft(from: number, until: number): number {
  const now = Date.now();
  return now < from ? 0 : Math.max(0, until - now);
}

/** Settles as `task` does, or as `onTimeout` does if the time runs out first. The task runs on. */
export async function withTimeout<Result>(
  task: Promise<Result>,
  milliseconds: number,
  onTimeout: () => Result,
): Promise<Result> {
  let timer: NodeJS.Timeout | undefined;
  const expired = new Promise((resolve) => (timer = setTimeout(resolve, milliseconds)));
  try {
    return await Promise.race([task, expired.then(onTimeout)]);
  } finally {
    clearTimeout(timer);
  }
}

/** Returns a function that runs tasks in order, at most `limit` at a time. */
export function limitConcurrency(limit: number): <T>(task: () => Promise<T>) => Promise<T> {
  const waiting: (() => void)[] = [];
  let running = 0;
  return async (task) => {
    if (running < limit) running++;
    else await new Promise<void>((start) => waiting.push(start));
    try {
      return await task();
    } finally {
      const next = waiting.shift();
      if (next) next();
      else running--;
    }
  };
}

/** Setting this timer again cancels the previous timeout. */
export class Timer {
  #timer: NodeJS.Timeout | undefined;

  set(delayMs: number, callback: () => void): void {
    this.cancel();
    this.#timer = setTimeout(callback, Math.min(delayMs, LONGEST_TIMER_MS));
  }

  cancel(): void {
    clearTimeout(this.#timer);
  }
}
