import { expect, test } from 'vitest';
import { createDingTalkApi } from '../../core/dingtalk/api.ts';
import type { HttpReply, HttpRequest } from '../../core/dingtalk/http.ts';
import { SignInError } from '../../core/problems/error.ts';
import { retry } from '../../main/network/retry.ts';
import { settingsFrom } from '../support/protocol.ts';

const REQUEST: HttpRequest = {
  method: 'GET',
  url: new URL('http://127.0.0.1:1/'),
  headers: {},
  timeoutMs: 1,
  maxBytes: 1,
  isWorthRetrying: ({ text }) => text === 'busy',
};

const busy = (wait?: string) => ({ status: 403, text: 'busy', headers: { 'retry-after': wait } });

async function play(first: HttpReply, ...later: (HttpReply | Error)[]) {
  const send = async () => {
    const next = later.shift()!;
    if (next instanceof Error) throw next;
    return next;
  };
  const { text } = await retry(send, REQUEST, first);
  return { text, unsent: later.length };
}

test.concurrent('a refusal is sent again until it passes', async () => {
  const good = { status: 200, text: 'good' };
  expect(await play(busy('soon'), good, good)).toEqual({ text: 'good', unsent: 1 });
});

test.concurrent('the third refusal is the answer', async () => {
  expect(await play(busy(), busy(), busy(), busy())).toEqual({ text: 'busy', unsent: 1 });
});

test.concurrent('a long Retry-After is not waited for', async () => {
  expect(await play(busy('60'), busy())).toEqual({ text: 'busy', unsent: 1 });
});

test.concurrent('a network failure on the way keeps its explanation', async () => {
  await expect(play(busy(), new SignInError({ code: 'dns' }))).rejects.toMatchObject({
    code: 'dns',
  });
});

test.each([{ clientSecret: 'secret' }, { brokerUrl: 'https://broker.example' }])(
  'with %j, only calls that change nothing may be repeated',
  async (values) => {
    const sent: HttpRequest[] = [];
    const refusal = { status: 503, text: '' };
    const client = createDingTalkApi(
      async (request) => (sent.push(request), refusal),
      settingsFrom({ clientId: 'id', ...values }),
    );
    const mayRepeat = async (call: Promise<unknown>) => {
      await call.catch(() => undefined);
      return sent.at(-1)!.isWorthRetrying?.(refusal) ?? false;
    };
    expect(await mayRepeat(client.exchangeCode('code'))).toBe(false);
    expect(await mayRepeat(client.refreshTokens('token'))).toBe(false);
    expect(await mayRepeat(client.request('token', { method: 'POST', path: '/' }))).toBe(false);
    expect(await mayRepeat(client.readProfile('token'))).toBe(true);
    expect(await mayRepeat(client.readWorkProfile({ accessToken: 'a', unionId: 'u' }))).toBe(true);
  },
);
