import { Stopwatch } from './timing.ts';

/** A map that forgets each entry after `lifetimeMs`. */
export class ExpiringMap<Key, Value> {
  readonly #lifetimeMs: number;
  readonly #entries = new Map<Key, { readonly value: Value; readonly age: Stopwatch }>();

  constructor(lifetimeMs: number) {
    this.#lifetimeMs = lifetimeMs;
  }

  get(key: Key): Value | undefined {
    // The oldest entries come first.
    for (const [oldest, { age }] of this.#entries) {
      if (age.elapsedMs < this.#lifetimeMs) break;
      this.#entries.delete(oldest);
    }
    return this.#entries.get(key)?.value;
  }

  set(key: Key, value: Value): void {
    this.#entries.delete(key);
    this.#entries.set(key, { value, age: new Stopwatch() });
  }

  delete(key: Key): void {
    this.#entries.delete(key);
  }
}
