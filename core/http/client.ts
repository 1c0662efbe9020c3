import type { HttpClient, HttpOptions, HttpRequest } from './types.ts';

let loading: Promise<typeof import('./send-with-got.ts')> | undefined;

/** got is our largest module, so it is not loaded at start. */
export function loadGot(): NonNullable<typeof loading> {
  return (loading ??= import('./send-with-got.ts'));
}

/** The one HTTP client. The app, the library, the broker and `doctor` differ only in `options`. */
export function createHttpClient(options: HttpOptions): HttpClient {
  return async (request) => (await loadGot()).sendWithGot(request, options);
}

/** Whether a second copy of the request could use a token twice, or repeat a change. */
export function isSentAtMostOnce({ method, shouldRetry }: HttpRequest): boolean {
  return method !== 'GET' && !shouldRetry;
}
