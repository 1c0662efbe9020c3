import type { HttpClient, Transport } from './transport.ts';

/** got is our largest module, so it is not loaded until it is needed. Call this to load it early. */
export function loadHttpClient(): Promise<typeof import('./send-with-got.ts')> {
  return (loading ??= import('./send-with-got.ts'));
}

let loading: ReturnType<typeof loadHttpClient> | undefined;

/** The one HTTP client. The app, the library, the broker and `doctor` differ only in the transport. */
export function createHttpClient(transport: Transport): HttpClient {
  return async (request) => (await loadHttpClient()).sendWithGot(transport, request);
}
