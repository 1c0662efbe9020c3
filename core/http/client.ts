import type { HttpClient, Transport } from './transport.ts';

let loading: Promise<typeof import('./send-with-got.ts')> | undefined;

/** The one HTTP client. The app, the library, the broker and `doctor` differ only in the transport. */
export function createHttpClient(transport: Transport): HttpClient {
  return async (request) => {
    // got is our largest module, so it is not loaded until the first request.
    const { sendWithGot } = await (loading ??= import('./send-with-got.ts'));
    return sendWithGot(transport, request);
  };
}

/** Loads got and runs it once with no network, so that the first real request is quick. */
export async function warmUpHttpClient(): Promise<void> {
  const send = createHttpClient(() =>
    Promise.resolve({ status: 200, headers: {}, bytes: Buffer.from('{}') }),
  );
  const limits = { timeoutMs: 1000, maxBytes: 2 };
  await send({
    method: 'POST',
    url: new URL('http://localhost'),
    headers: {},
    body: '{}',
    ...limits,
  });
}
