import { createPrivateKey, createPublicKey, type KeyObject } from 'node:crypto';
import { calculateJwkThumbprint, exportJWK, SignJWT, type JSONWebKeySet } from 'jose';
import type { SignIdToken } from '../core/dingtalk/identify.ts';
import { readText } from '../core/settings/file.ts';

export interface IdTokens {
  readonly sign: SignIdToken;
  readonly keySet: JSONWebKeySet;
}

interface Signer {
  readonly issuer: string;
  readonly clientId: string;
  /** The first signs. The rest are only published, so that keys can change without an outage. */
  readonly keyFiles: readonly string[];
}

export async function loadIdTokens({ issuer, clientId, keyFiles }: Signer): Promise<IdTokens> {
  const signingKey = readKey(keyFiles[0] ?? '', createPrivateKey);
  const keys = await Promise.all(
    keyFiles.map(async (file) => {
      const key = await exportJWK(readKey(file, createPublicKey));
      return { ...key, kid: await calculateJwkThumbprint(key), alg: 'ES256', use: 'sig' };
    }),
  );
  const sign: SignIdToken = ({ unionId, name, corpId, userId }, expiresAt) =>
    new SignJWT({ name, corpId, userid: userId })
      .setProtectedHeader({ alg: 'ES256', typ: 'JWT', kid: keys[0]?.kid })
      .setIssuer(issuer)
      .setAudience(clientId)
      .setSubject(unionId)
      .setIssuedAt()
      .setExpirationTime(expiresAt)
      .sign(signingKey);
  return { sign, keySet: { keys: [...new Map(keys.map((key) => [key.kid, key])).values()] } };
}

function readKey(file: string, create: (pem: string) => KeyObject): KeyObject {
  let key: KeyObject | undefined;
  try {
    key = create(
      readText(file)
        .trim()
        .replace(/\s*\n\s*/g, '\n'),
    );
  } catch (cause) {
    const { syscall, code } = cause as NodeJS.ErrnoException;
    if (syscall) throw new Error(`--signing-key: ${file} cannot be read (${code}).`, { cause });
  }
  if (key?.asymmetricKeyDetails?.namedCurve === 'prime256v1') return key;
  throw new Error(
    `--signing-key: ${file} is not a P-256 private key in PEM, with no passphrase. Make one with:\n` +
      '  openssl genpkey -algorithm EC -pkeyopt ec_paramgen_curve:P-256 -out key.pem',
  );
}
