import { expect, test, vi } from 'vitest';
import { waitForCode } from '../../core/auth-code/attempt.ts';
import { openInBrowser } from '../../core/auth-code/system-browser.ts';
import { closedUrl, serve } from '../support/servers.ts';

function begin(redirectUri: string, open = async () => undefined, state = 'right') {
  const controller = new AbortController();
  const openExternal = vi.fn(open);
  const request = { url: 'https://login.example/', redirectUri, state };
  const code = waitForCode(request, controller.signal, (each) =>
    openInBrowser(each, { openExternal, language: 'en' }),
  );
  const opened = () => vi.waitFor(() => expect(openExternal).toHaveBeenCalledWith(request.url));
  return { code, opened, controller };
}

const stopsListening = (url: string) => vi.waitFor(() => expect(fetch(url)).rejects.toThrow());

test.each(['127.0.0.1', 'localhost'])('on %s, only the right state ends the wait', async (host) => {
  const origin = (await closedUrl()).replace('127.0.0.1', host);
  const { code, opened } = begin(`${origin}/callback`);
  await opened();
  for (const stray of [
    '/favicon.ico',
    '//',
    '/other?authCode=stray&state=right',
    '/callback',
    '/callback?authCode=stray&state=wrong',
    '/callback?error=stray&state=wrong',
  ]) {
    expect((await fetch(origin + stray)).status).toBe(400);
  }
  const page = await fetch(`${origin}/callback?authCode=good&state=right`);
  expect(await page.text()).toContain('You can close this tab');
  expect(await code).toBe('good');
  await stopsListening(origin);
});

test('cancelling closes the listener', async () => {
  const origin = await closedUrl();
  const { code, opened, controller } = begin(origin);
  await opened();
  controller.abort(new Error('cancelled'));
  await expect(code).rejects.toThrow('cancelled');
  await stopsListening(origin);
});

test('a browser that does not open is explained, and closes the listener', async () => {
  const origin = await closedUrl();
  const { code } = begin(origin, () => Promise.reject(new Error('No handler.')));
  await expect(code).rejects.toMatchObject({ code: 'browser-failed' });
  await stopsListening(origin);
});

test.each([true, false])(
  'a second attempt gets the port (first cancelled: %s)',
  async (isCancelled) => {
    const origin = await closedUrl();
    const first = begin(origin);
    first.code.catch(() => undefined);
    await first.opened();
    if (isCancelled) first.controller.abort();
    const second = begin(origin, undefined, 'second');
    await second.opened();
    await fetch(`${origin}/?authCode=good&state=second`);
    expect(await second.code).toBe('good');
    first.controller.abort();
    await stopsListening(origin);
  },
);

test('a busy port is named', async () => {
  const other = await serve(() => undefined);
  await expect(begin(other.url).code).rejects.toThrow(`the port at ${other.host} is in use`);
  await other.close();
});

test('a redirect URL on another host is refused', async () => {
  await expect(begin('https://example.com/').code).rejects.toThrow('to use the browser');
});
