import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parseField } from '../../core/settings/fields.ts';
import { SETTING_KEYS, type Layer } from '../../core/settings/keys.ts';
import { resolveSettings } from '../../core/settings/resolve.ts';
import { applyDraft, EMPTY_SETUP, resolveWithSaved } from '../../core/settings/saved.ts';

const APP = { clientId: 'id', clientSecret: 'secret' };
const resolve = (values: Layer['values']) => resolveSettings([{ source: 'options', values }]);

describe('one value', () => {
  const fullWidth = (text: string) =>
    text.replace(/[!-~]/g, (each) => String.fromCharCode(each.charCodeAt(0) + 0xfee0));
  const padding = fc.string({ unit: fc.constantFrom(...' \t\r\n\u3000\u00a0\u200b\ufeff"\'“”') });
  const pasted = fc.tuple(padding, padding, fc.boolean()).map(
    ([before, after, isWide]) =>
      (text: string) =>
        before + (isWide ? fullWidth(text) : text) + after,
  );

  test('loses what pasting adds', () => {
    fc.assert(
      fc.property(fc.stringMatching(/^[\w-]{1,64}$/), pasted, (value, paste) => {
        expect(parseField('clientSecret', paste(value))).toEqual({ value });
      }),
    );
  });

  test('loses a trailing comment', () => {
    const keys = fc.constantFrom('clientId', 'clientSecret', 'corpId', 'exclusiveCorpId' as const);
    const marks = fc.constantFrom(' #', '\t# ', '\u3000＃', ' // ');
    const quotes = fc.constantFrom('', '"');
    fc.assert(
      fc.property(
        keys,
        fc.stringMatching(/^[\w-]{1,64}$/),
        quotes,
        marks,
        fc.string(),
        (key, value, quote, mark, comment) => {
          expect(parseField(key, quote + value + quote + mark + comment)).toEqual({ value });
        },
      ),
    );
  });

  test('a scope keeps its permission codes, in their own case, after openid and corpid', () => {
    const codes = fc.uniqueArray(fc.stringMatching(/^[A-Za-z]{1,9}([._][A-Za-z]{1,9}){1,3}$/));
    fc.assert(
      fc.property(codes, fc.constantFrom(' ', ', ', '+', '%20'), (given, gap) => {
        const value = ['openid corpid', ...given].join(' ');
        expect(parseField('scope', ['corpId', ...given, 'OpenID'].join(gap))).toEqual({ value });
      }),
    );
  });

  test('a redirect URL is decoded however often it was encoded', () => {
    const urls = fc.webUrl().filter((url) => !url.endsWith("'"));
    fc.assert(
      fc.property(urls, fc.nat(2), pasted, (value, times, paste) => {
        let text = value;
        for (let count = 0; count < times; count++) text = encodeURIComponent(text);
        expect(parseField('redirectUri', paste(text))).toEqual({ value });
      }),
    );
  });

  test('whatever is accepted is accepted again unchanged', () => {
    const raw = fc.oneof(fc.anything(), fc.string({ unit: 'grapheme' }), fc.webUrl());
    fc.assert(
      fc.property(fc.constantFrom(...SETTING_KEYS), raw, (key, value) => {
        const parsed = parseField(key, value);
        if (parsed && 'value' in parsed) expect(parseField(key, parsed.value)).toEqual(parsed);
      }),
    );
  });

  test.each([
    ['clientId', 42, 'not-text'],
    ['clientId', 'x'.repeat(2049), 'too-long'],
    ['clientSecret', 'one\ntwo', 'bad-characters'],
    ['redirectUri', 'myapp://callback', 'not-url'],
    ['redirectUri', 'https://example.com/#part', 'url-extras'],
    ['redirectUri', 'https://example.com/?state=1', 'reserved-query'],
    ['apiUrl', 'http://api.example.com', 'insecure-url'],
    ['apiUrl', 'http://127.0.0.1.example.com', 'insecure-url'],
    ['apiUrl', 'https://api.example.com/v1', 'not-origin'],
    ['brokerUrl', 'https://user:word@example.com', 'url-extras'],
    ['clientSecret', 'two words', 'not-one-word'],
    ['corpId', 'dingcorpA#office', 'not-one-word'],
    ['exclusiveCorpId', 'dingcorpA 总部', 'not-one-word'],
    ['corpId', 'dingcorpA//office', 'not-one-word'],
    ['corpId', 'dingcorpA（总部）', 'not-one-word'],
    ['clientId', 'dingapp;old', 'not-one-word'],
    ['clientId', 'dingapp,', 'not-one-word'],
    ['corpId', '# to be filled in', 'not-one-word'],
    ['scope', 'corpid', 'bad-scope'],
    ['scope', 'openid profile', 'bad-scope'],
    ['orgType', 'all', 'bad-org-type'],
    ['exclusiveLogin', 'maybe', 'not-boolean'],
  ] as const)('%s refuses a bad value (%#)', (key, value, reason) => {
    expect(parseField(key, value)).toEqual({ reason });
  });
});

describe('the whole', () => {
  test('has DingTalk’s addresses and a loopback redirect by default', () => {
    expect(resolve(APP).settings).toEqual({
      ...APP,
      redirectUri: 'http://127.0.0.1:18790/callback',
      scope: 'openid',
      exclusiveLogin: false,
      requireMember: false,
      loginUrl: 'https://login.dingtalk.com',
      apiUrl: 'https://api.dingtalk.com',
      oapiUrl: 'https://oapi.dingtalk.com',
    });
  });

  test.each([{ corpId: 'corp' }, { orgType: 'management' }])('%j widens the scope', (values) => {
    expect(resolve({ ...APP, ...values }).settings?.scope).toBe('openid corpid');
  });

  test.each([
    [{ clientId: '' }, 'clientId', 'required'],
    [{ clientSecret: ' ' }, 'clientSecret', 'secret-or-broker'],
    [{ scope: 'openid', corpId: 'corp' }, 'corpId', 'needs-corpid-scope'],
    [{ scope: 'openid', orgType: 'management' }, 'orgType', 'needs-corpid-scope'],
    [{ exclusiveCorpId: 'corp' }, 'exclusiveCorpId', 'needs-exclusive-login'],
  ])('%j is refused with the reason', (values, key, reason) => {
    const { settings, issues } = resolve({ ...APP, ...values });
    expect({ settings, issues }).toEqual({ issues: [{ key, reason }] });
  });

  test('takes each key from the highest layer, and never falls back past a bad value', () => {
    const { values, issues } = resolveSettings([
      { source: 'environment', values: { clientId: 'high', corpId: '', apiUrl: 'nonsense' } },
      { source: 'file', values: { ...APP, corpId: 'low', apiUrl: 'https://example.com' } },
    ]);
    expect(values).toMatchObject({ clientId: 'high', corpId: 'low' });
    expect(issues).toEqual([{ key: 'apiUrl', reason: 'not-url', location: 'DINGTALK_API_URL' }]);
  });
});

describe('the saved secret', () => {
  const saved = applyDraft([], EMPTY_SETUP, APP).setup;

  test.each(['', '  ', undefined])('outlives a field left as %j', (clientSecret) => {
    const { resolution } = applyDraft([], saved, { clientId: 'id', clientSecret });
    expect(resolution.settings?.clientSecret).toBe('secret');
  });

  test.each([
    { clientId: 'other' },
    { apiUrl: 'https://example.com' },
    { oapiUrl: 'https://example.com' },
  ])('is not used with %j, from the form or from above', (values) => {
    for (const resolution of [
      applyDraft([], saved, { clientId: 'id', ...values }).resolution,
      resolveWithSaved([{ source: 'environment', values }], saved),
    ]) {
      expect(resolution.values.clientSecret).toBeUndefined();
      expect(resolution.issues).toMatchObject([{ reason: 'secret-for-other-app' }]);
    }
  });
});
