type BugListener = (error: unknown) => void;

const reported = new WeakSet<object>();
let listener: BugListener | undefined;

/** A `Problem` has only a bug's name. This listener gets the error itself, once. */
export function onBug(added: BugListener): void {
  listener = added;
}

export function reportBug(error: unknown): void {
  if (error instanceof Object) {
    if (reported.has(error)) return;
    reported.add(error);
  }
  listener?.(error);
}
