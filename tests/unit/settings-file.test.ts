import { mkdtempSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { parseSettingsFile, readSettingsFile } from '../../core/settings/file.ts';
import { ENVIRONMENT_NAMES, SETTING_KEYS } from '../../core/settings/keys.ts';
import { resolveSettings } from '../../core/settings/resolve.ts';
import {
  findConfigArgument,
  listUnusedVariables,
  readUserLayers,
} from '../../core/settings/sources.ts';

const folder = mkdtempSync(path.join(os.tmpdir(), 'dingtalk-signin-test-'));
afterAll(() => rmSync(folder, { recursive: true }));

const parse = (text: string) => parseSettingsFile(Buffer.from(text));

const ENCODINGS = [
  (text: string) => Buffer.from(text),
  (text: string) => Buffer.from(text, 'utf16le'),
  (text: string) => Buffer.from(text, 'utf16le').swap16(),
];

test('a file as people save it reads like a clean one', () => {
  const habits = fc.record({
    encode: fc.constantFrom(...ENCODINGS),
    mark: fc.constantFrom('', '\uFEFF'),
    newline: fc.constantFrom('\n', '\r\n', ' \t\r\n\r\n'),
    comment: fc.constantFrom('', '// 注释 "note"', '/* , */'),
    lastComma: fc.constantFrom('', ','),
    spell: fc.constantFrom(
      (key: string) => key,
      (key: string) => key.toUpperCase(),
      (key: string) => key.replace(/[A-Z]/g, '_$&').toLowerCase(),
    ),
  });
  const settings = fc.dictionary(
    fc.constantFrom(...SETTING_KEYS),
    fc.string({ unit: 'grapheme', minLength: 1 }),
    { minKeys: 1, noNullPrototype: true },
  );
  fc.assert(
    fc.property(
      settings,
      habits,
      (values, { encode, mark, newline, comment, lastComma, spell }) => {
        const rows = Object.entries(values).map(
          ([key, value]) => `"${spell(key)}": ${JSON.stringify(value)}`,
        );
        const lines = ['{', comment, rows.join(`,${newline}`) + lastComma, '}', ''];
        const bytes = encode(mark + lines.join(newline));
        expect(parseSettingsFile(bytes)).toEqual({ values, issues: [] });
      },
    ),
  );
});

test('so does a file of KEY=value lines, shared with another program', () => {
  const habits = fc.record({
    encode: fc.constantFrom(...ENCODINGS),
    mark: fc.constantFrom('', '\uFEFF'),
    newline: fc.constantFrom('\n', '\r\n', ' \t\r\n\r\n'),
    start: fc.constantFrom('', 'export ', '$env:', 'set '),
    equals: fc.constantFrom('=', ' = ', '＝'),
  });
  const settings = fc.dictionary(
    fc.constantFrom(...SETTING_KEYS),
    fc.stringMatching(/^[\w=:/-]{1,40}$/),
    { minKeys: 1, noNullPrototype: true },
  );
  fc.assert(
    fc.property(settings, habits, (values, { encode, mark, newline, start, equals }) => {
      const rows = Object.entries(values).map(
        ([key, value]) => start + ENVIRONMENT_NAMES[key] + equals + value,
      );
      const lines = ['# 注释', 'API_URL=https://other.example', ...rows, ''];
      expect(parseSettingsFile(encode(mark + lines.join(newline)))).toEqual({
        values,
        issues: [],
        otherVariables: { API_URL: 'https://other.example' },
      });
    }),
  );
});

test('any bytes give values or issues, and never an exception', () => {
  const json = fc.json().map((text) => Buffer.from(text));
  fc.assert(
    fc.property(fc.oneof(fc.uint8Array(), json), (bytes) => {
      const { values, issues } = parseSettingsFile(bytes);
      expect(SETTING_KEYS).toEqual(expect.arrayContaining(Object.keys(values)));
      expect(issues).toBeInstanceOf(Array);
    }),
  );
});

test.each([
  '{"AppKey": "id", "AppSecret": "secret"}',
  '{"SuiteKey": "id", "SuiteSecret": "secret"}',
  '{"DINGTALK_CLIENT_ID": "id", "Client Secret": "secret"}',
  '｛“clientId”：“id”，“clientSecret”：“secret”｝',
])('reads %s', (text) => {
  expect(parse(text)).toEqual({ values: { clientId: 'id', clientSecret: 'secret' }, issues: [] });
});

test.each([
  ['', { reason: 'not-object' }],
  ['clientId=a\n\nhunter2', { reason: 'bad-line', detail: '3' }],
  ['corp=a', { reason: 'unknown-key', key: 'corp' }],
  ['[1]', { reason: 'not-object' }],
  ['{\r\n  "clientId" "a"\r\n}', { reason: 'bad-json', detail: '2:14' }],
  ['{"clinetId": "a"}', { reason: 'unknown-key', key: 'clinetId' }],
  ['{"__proto__": {}}', { reason: 'unknown-key', key: '__proto__' }],
  ['{"clientId": "a", "AppKey": "b"}', { reason: 'repeated-key', key: 'clientId' }],
])('refuses %j with its cause', (text, issue) => {
  expect(parse(text).issues).toEqual([issue]);
});

test('refuses deep nesting', () => {
  expect(parse('['.repeat(60_000)).issues).toHaveLength(1);
});

test('names the file that is missing, is a folder or is too large to read', () => {
  const huge = path.join(folder, 'huge.json');
  writeFileSync(huge, '{}');
  truncateSync(huge, 2 ** 28);
  const reasons = {
    [path.join(folder, 'absent.json')]: 'file-missing',
    [folder]: 'file-unreadable',
    [huge]: 'file-too-large',
  };
  for (const [location, reason] of Object.entries(reasons)) {
    expect(readSettingsFile(location, 'file').issues).toMatchObject([{ location, reason }]);
  }
});

function resolveBoth(name: string, value: string, others: Record<string, string> = {}) {
  const variables = {
    DINGTALK_CLIENT_ID: 'id',
    DINGTALK_CLIENT_SECRET: 's',
    ...others,
    [name]: value,
  };
  const file = parse(
    Object.entries(variables)
      .map((each) => each.join('='))
      .join('\n'),
  );
  return [
    resolveSettings(readUserLayers(variables)),
    resolveSettings([{ source: 'file', ...file }]),
  ];
}

test.each([
  ...[
    'DINGTALK_CORPID',
    'dingtalk_corp_id',
    'DINGTALK_CROP_ID',
    'DINGTALK_CORP_IDS',
    'DINGTAKL_CORP_ID',
    'DING_TALK_CORP_ID',
    'CORP_ID',
  ].map((name) => [name, 'dingcorpA', 'corpId']),
  ...[
    'REQUIRE_MEMBER',
    'DINGTALK_REQUIRED_MEMBER',
    'DINGTALK_REQUIRE_MEMBERS',
    'DINGTALK_REQUIREMEMBER',
    'dingtalk-require-membr',
  ].map((name) => [name, 'true', 'requireMember']),
  ['DINGTALK_ORGTYPE', 'management', 'orgType'],
  ['EXCLUSIVE_LOGIN', 'true', 'exclusiveLogin'],
])('the restriction %s is applied, or refused by name', (name, value, key) => {
  for (const { settings, issues } of resolveBoth(name, value)) {
    if (settings) expect(String(settings[key])).toBe(value);
    else expect(issues).toMatchObject([{ key: name }]);
  }
});

test.each([
  ['DINGTALK_WEBHOOK', 'https://example.com'],
  ['DINGTALK_AGENT_ID', '1'],
  ['DINGTALK_REMEMBER_ME', 'true'],
  ['DINGTALK_SYNC_MEMBERS', 'true'],
  ['DINGTALK_CORP_SECRET', 'ding'],
  ['DINGTALK_ORG_ID', 'dingcorpA'],
  ['DINGTALK_MSG_TYPE', 'text'],
  ['DINGTALK_APP_KEY', 'dingRobot'],
  ['spring.datasource.url', 'jdbc:mysql://db'],
  ['REQUIRE_NUMBER', 'true'],
  ['CORP_ID', 'ww123'],
  ['ORG_TYPE', 'school'],
  ['CORP_ID', 'dingOther', { DINGTALK_CORP_ID: 'dingOurs' }],
])('another program’s %s=%s is harmless', (name, value, others?) => {
  expect(resolveBoth(name, value, others).flatMap(({ issues }) => issues)).toEqual([]);
});

test('so are other programs’ DingTalk variables in the environment', () => {
  const names = ['CARD_ID', 'MSG_TYPE', 'APP_KEY', 'CORP_SECRET', 'GROUP_ID', 'USER_ID', 'TOKEN'];
  const variables = Object.fromEntries(names.map((name) => [`DINGTALK_${name}`, 'ding']));
  expect(readUserLayers(variables)[0].issues).toEqual([]);
});

test('the DINGTALK_ variables that are not used are listed', () => {
  const file = path.join(folder, 'shared.env');
  writeFileSync(file, 'DINGTALK_CLIENT_ID=id\nDINGTALK_WEBHOOK=a\nPORT=1');
  const layers = readUserLayers(
    { DINGTALK_ORG_ID: 'a', DINGTALK_SCOPE: 'openid', HOME: '/' },
    file,
  );
  expect(listUnusedVariables(layers)).toEqual(['DINGTALK_ORG_ID', 'DINGTALK_WEBHOOK']);
});

test('any one slip in a restriction’s name is refused', () => {
  const name = 'DINGTALKREQUIREMEMBER';
  const slips = fc.tuple(fc.nat(name.length - 2), fc.nat(3)).map(([at, kind]) => {
    const [a, b] = [name[at], name[at + 1]];
    return name.slice(0, at) + [b, `X${b}`, `X${a}${b}`, b + a][kind] + name.slice(at + 2);
  });
  fc.assert(
    fc.property(slips, (key) => {
      expect(readUserLayers({ [key]: 'true' })[0].issues).toMatchObject([{ key }]);
    }),
  );
});

test('the environment outranks --config', () => {
  const file = path.join(folder, 'settings.json');
  writeFileSync(file, '{"clientId": "file"}');
  const layers = readUserLayers({ DINGTALK_CLIENT_ID: 'variable' }, file);
  expect(layers.slice(0, 2).map(({ source, values }) => [source, values.clientId])).toEqual([
    ['environment', 'variable'],
    ['file', 'file'],
  ]);
});

test.each([
  [['.', '--config', 'a.json', '--other'], 'a.json'],
  [['--config=a b.json'], 'a b.json'],
  [['--config', '--lang=en'], ''],
  [['--configure'], undefined],
])('finds --config in %j', (argv, expected) => {
  expect(findConfigArgument(argv)).toBe(expected);
});
