import { app } from 'electron';

const QUIT_WAIT_MS = 5000;

const tasks = new Set<() => Promise<void>>();

/** Makes quitting wait, briefly, for a task. Returns the function that withdraws it. */
export function finishBeforeQuit(task: () => Promise<void>): () => void {
  if (tasks.size === 0) app.on('will-quit', holdQuit);
  tasks.add(task);
  return () => {
    tasks.delete(task);
    if (tasks.size === 0) app.off('will-quit', holdQuit);
  };
}

function holdQuit(event: Electron.Event): void {
  event.preventDefault();
  app.off('will-quit', holdQuit);
  const running = [...tasks].map((task) => task());
  tasks.clear();
  // Through a timer even when all is done: Electron ignores `quit` until this event has returned.
  const timer = setTimeout(() => app.quit(), QUIT_WAIT_MS);
  void Promise.allSettled(running).then(() => {
    clearTimeout(timer);
    setTimeout(() => app.quit());
  });
}
