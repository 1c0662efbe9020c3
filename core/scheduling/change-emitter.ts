/** Tells listeners that something has changed. Several changes in a row cause one call. */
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
      // Each listener has its own microtask, so one that throws does not stop the others.
      for (const listener of this.#listeners) queueMicrotask(listener);
    });
  }
}
