import { Alarm } from '../../core/scheduling/timing.ts';

/** Time limits that wait for the person: each starts afresh when the last prompt is answered. */
export class TimeLimits {
  readonly #starts = new Map<Alarm, () => void>();
  #openPrompts = 0;

  /** Returns the function that lifts the limit. */
  set(milliseconds: number, expire: () => void): () => void {
    const alarm = new Alarm();
    const lift = (): void => {
      alarm.cancel();
      this.#starts.delete(alarm);
    };
    const start = (): void =>
      alarm.set(milliseconds, () => {
        lift();
        expire();
      });
    this.#starts.set(alarm, start);
    if (this.#openPrompts === 0) start();
    return lift;
  }

  async pauseFor<Answer>(prompt: Promise<Answer>): Promise<Answer> {
    this.#openPrompts++;
    for (const alarm of this.#starts.keys()) alarm.cancel();
    try {
      return await prompt;
    } finally {
      if (--this.#openPrompts === 0) for (const start of this.#starts.values()) start();
    }
  }
}
