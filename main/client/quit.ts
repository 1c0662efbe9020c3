import { setTimeout as delay } from 'node:timers/promises';
import { app } from 'electron';

const QUIT_WAIT_MS = 5000;

type ListUnfinished = () => Promise<unknown>[];

const sources = new Set<ListUnfinished>();

/** Makes a quit wait, briefly, if anything is unfinished then. Returns the function that stops that. */
export function finishBeforeQuit(listUnfinished: ListUnfinished): () => void {
  if (sources.size === 0) app.on('before-quit', listenLast);
  sources.add(listUnfinished);
  return () => {
    sources.delete(listUnfinished);
    if (sources.size === 0) app.off('before-quit', listenLast).off('will-quit', holdQuit);
  };
}

/** So that every handler of the host's has had its say. */
function listenLast(): void {
  app.off('will-quit', holdQuit).on('will-quit', holdQuit);
}

function holdQuit(event: Electron.Event): void {
  const unfinished = [...sources].flatMap((list) => list());
  if (event.defaultPrevented || unfinished.length === 0) return;
  event.preventDefault();
  // The quit has been agreed to, and a second `quit` would run the host's handlers again.
  void Promise.race([Promise.allSettled(unfinished), delay(QUIT_WAIT_MS)]).then(() =>
    setImmediate(() => app.exit(Number(process.exitCode ?? 0))),
  );
}
