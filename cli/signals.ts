const FLUSH_LOG_MS = 1000;

/** A second signal finds no handler, and ends the process at once. */
export function closeOnSignal(server: { close(): Promise<void> }): void {
  const close = (): void => {
    process.off('SIGINT', close).off('SIGTERM', close);
    // Lines that a stalled reader has not taken would otherwise keep the process alive.
    void server.close().then(() => setTimeout(() => process.exit(), FLUSH_LOG_MS).unref());
  };
  process.on('SIGINT', close).on('SIGTERM', close);
}
