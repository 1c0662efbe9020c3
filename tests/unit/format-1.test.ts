import { createDecipheriv, pbkdf2Sync } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { savedAccountsSchema } from '../../core/accounts/records.ts';
import { resolveWithSaved, savedSetupSchema } from '../../core/settings/saved.ts';
import { Vault, type VaultOptions } from '../../core/vault/vault.ts';
import { savedProxiesSchema } from '../../main/network/passwords.ts';
import { FakeFile } from '../support/fake-storage.ts';

/** The fixtures use Chromium's public Linux key, so that real Electron can open them too. */
function decrypt(ciphertext: Buffer) {
  const key = pbkdf2Sync('peanuts', 'saltysalt', 1, 16, 'sha1');
  const aes = createDecipheriv('aes-128-cbc', key, Buffer.alloc(16, ' '));
  return Buffer.concat([aes.update(ciphertext.subarray('v10'.length)), aes.final()]).toString();
}

async function openWhole<Value>(
  name: string,
  schema: VaultOptions<Value>['schema'],
  folder = 'format-1',
) {
  const text = readFileSync(`tests/fixtures/${folder}/${name}.json`, 'utf8');
  const vault = await Vault.open({
    schema,
    empty: undefined as Value,
    file: Object.assign(new FakeFile(), { text }),
    cipher: {
      encrypt: () => Promise.reject(new Error('Opening should write nothing.')),
      decrypt: async (bytes) => ({ result: decrypt(bytes), shouldReEncrypt: false }),
    },
  });
  expect(vault.value).toEqual(JSON.parse(decrypt(Buffer.from(JSON.parse(text).data, 'base64'))));
  return vault.value;
}

test('accounts of format 1 open whole', async () => {
  const { accounts } = await openWhole('accounts', savedAccountsSchema);
  expect(accounts.map(({ profile, tokens }) => [profile?.nick, tokens?.refreshToken])).toEqual([
    ['林晓雨 Lin Xiaoyu', 'refresh-1'],
    ['陈浩 Chen Hao', undefined],
    [undefined, 'refresh-3'],
  ]);
});

test('a set-up of format 1 opens whole, and its secret is still bound to its app', async () => {
  const { settings } = resolveWithSaved([], await openWhole('setup', savedSetupSchema));
  expect(settings).toMatchObject({ clientId: 'dingfixture', clientSecret: 'fixture-secret' });
});

test('so do its optional fields, and remembered proxy passwords', async () => {
  const { accounts } = await openWhole('accounts', savedAccountsSchema, 'format-1-optional');
  expect(accounts).toMatchObject([
    { tokens: { idToken: { value: 'id-1' } }, work: { orgName: '青山科技' } },
    { endedBy: 'not-a-member' },
  ]);
  expect(await openWhole('proxies', savedProxiesSchema, 'format-1-optional')).toEqual({
    proxies: { 'basic proxy.example.com:8080': { userName: 'xiaoyu', password: '密码' } },
  });
});

test('and the reason for a refusal', async () => {
  const { accounts } = await openWhole('accounts', savedAccountsSchema, 'format-1-refused');
  expect(accounts).toMatchObject([{ refusedBy: 'outside-contact-scope' }]);
});

test('and an account’s former ids', async () => {
  const { accounts } = await openWhole('accounts', savedAccountsSchema, 'format-1-former-ids');
  expect(accounts).toMatchObject([{ formerIds: ['former-1'] }]);
});
