/** A second signal finds no handler, and ends the process at once. */
export function closeOnSignal(server: { close(): Promise<void> }): void {
  const close = (): void => {
    process.off('SIGINT', close).off('SIGTERM', close);
    void server.close();
  };
  process.on('SIGINT', close).on('SIGTERM', close);
}
