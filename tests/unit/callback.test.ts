import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { createAuthorizeRequest, isCallback, readCallback } from '../../core/dingtalk/authorize.ts';
import { settingsFrom } from '../support/protocol.ts';

const APP = { clientId: 'id', clientSecret: 'secret', redirectUri: 'https://example.com/done' };
const request = createAuthorizeRequest(settingsFrom(APP), 'page');
const text = fc.string({ unit: 'grapheme', minLength: 1 });

const callback = (query: string) =>
  `${APP.redirectUri}?${query.replaceAll('STATE', request.state)}`;
const failure = (code: string) => expect.objectContaining({ code });

describe('the authorize URL', () => {
  test('carries any value intact, and never the secret', () => {
    fc.assert(
      fc.property(text, text, text, (clientId, corpId, redirectUri) => {
        const settings = {
          ...settingsFrom({ ...APP, corpId: 'x' }),
          clientId,
          corpId,
          redirectUri,
        };
        const { url, state } = createAuthorizeRequest(settings, 'page');
        expect(url).toMatch(/^https:\/\/login\.dingtalk\.com\/oauth2\/auth\?[^\s+#]+$/);
        expect(Object.fromEntries(new URL(url).searchParams)).toEqual({
          client_id: clientId,
          redirect_uri: redirectUri,
          response_type: 'code',
          scope: 'openid corpid',
          prompt: 'consent',
          corpId,
          state,
        });
      }),
    );
  });

  test('has a fresh state of 256 bits', () => {
    const { state } = createAuthorizeRequest(settingsFrom(APP), 'page');
    expect(state).toMatch(/^[\w-]{43}$/);
    expect(state).not.toBe(request.state);
  });

  test.each([
    [{ scope: 'openid corpid Contact.User.Read' }, 'corpId'],
    [{ orgType: 'management' }, 'corpId'],
    [{ exclusiveLogin: true }, 'exclusiveCorpId'],
  ])('for the QR frame, %j also needs %s', (values, key) => {
    expect(() => createAuthorizeRequest(settingsFrom({ ...APP, ...values }), 'qr')).toThrow(
      `${key}: is required for the QR code`,
    );
  });
});

describe('the callback', () => {
  test('gives back any code, under either name', () => {
    const names = fc.constantFrom(['authCode'], ['code'], ['code', 'authCode']);
    fc.assert(
      fc.property(text, names, (code, given) => {
        const query = new URLSearchParams(given.map((name) => [name, code]));
        expect(readCallback(`${callback('state=STATE')}&${query}`, request)).toBe(code);
      }),
    );
  });

  test('with any other state, is not believed whatever else it says', () => {
    const rest = fc.dictionary(fc.constantFrom('authCode', 'code', 'error', 'state'), text);
    fc.assert(
      fc.property(rest, (query) => {
        const url = `${APP.redirectUri}?${new URLSearchParams(query)}`;
        expect(() => readCallback(url, request)).toThrow(failure('state-mismatch'));
      }),
    );
  });

  test.each([
    ['state=STATE&state=STATE&authCode=a', 'state-mismatch'],
    ['state=STATE&authCode=a&authCode=b', 'bad-callback'],
    ['state=STATE&authCode=', 'bad-callback'],
    ['state=STATE&authCode=a&error=no', 'declined'],
  ])('%s ends as %s', (query, code) => {
    expect(() => readCallback(callback(query), request)).toThrow(failure(code));
  });

  test.each([
    'https://example.com/done/more',
    'https://example.com/done2',
    'https://example.com:8443/done',
    'http://example.com/done',
    'https://example.com.other.test/done',
    'https://example.com@other.test/done',
    'https://other.test/?next=https://example.com/done',
    'blob:https://example.com/done',
    'nonsense',
  ])('is not %s', (url) => {
    expect(isCallback(url, request)).toBe(false);
  });
});
