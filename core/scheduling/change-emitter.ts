/** Tells listeners that something has changed: once for a burst of changes, just after it. */
export class ChangeEmitter {
  readonly #listeners = new Set<() => void>();
  #isQueued = false;

  /** Returns the function that removes the listener. */
  add(listener: () => void): () => void {
    this.#listeners.add(listener);
    return () => void this.#listeners.delete(listener);
  }

  notify(): void {
    if (this.#isQueued) return;
    this.#isQueued = true;
    queueMicrotask(() => {
      this.#isQueued = false;
      // One task each, so that a listener that throws silences no other.
      for (const listener of this.#listeners) queueMicrotask(listener);
    });
  }
}
