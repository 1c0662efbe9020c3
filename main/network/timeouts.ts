import { Timer } from '../../core/scheduling/timing.ts';

/** Timeouts that stop while a prompt is open, and start again from zero when it is answered. */
export class PausableTimeouts {
  readonly #starts = new Map<Timer, () => void>();
  #openPrompts = 0;

  /** Returns the function that cancels the timeout. */
  set(milliseconds: number, expire: () => void): () => void {
    const timer = new Timer();
    const cancel = (): void => {
      timer.cancel();
      this.#starts.delete(timer);
    };
    const start = (): void =>
      timer.set(milliseconds, () => {
        cancel();
        expire();
      });
    this.#starts.set(timer, start);
    if (this.#openPrompts === 0) start();
    return cancel;
  }

  async pauseFor<Answer>(prompt: Promise<Answer>): Promise<Answer> {
    this.#openPrompts++;
    for (const timer of this.#starts.keys()) timer.cancel();
    try {
      return await prompt;
    } finally {
      if (--this.#openPrompts === 0) for (const start of this.#starts.values()) start();
    }
  }
}
