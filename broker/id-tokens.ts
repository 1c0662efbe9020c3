import { createPrivateKey, createPublicKey, type KeyObject } from 'node:crypto';
import { calculateJwkThumbprint, exportJWK, SignJWT } from 'jose';
import type { SignIdToken } from '../core/dingtalk/membership.ts';
import { readText } from '../core/settings/file.ts';

const MIN_RSA_BITS = 2048;
const DISCOVERY_PATH = '/.well-known/openid-configuration';
const KEYS_PATH = '/.well-known/jwks.json';

export interface IdTokens {
  readonly sign: SignIdToken;
  /** The discovery document and the public keys, by the path that serves each. */
  readonly documents: ReadonlyMap<string, object>;
}

interface IdTokenOptions {
  readonly issuer: string;
  readonly clientId: string;
  /** The first signs. The rest are only published, so that keys can change without an outage. */
  readonly keyFiles: readonly string[];
}

export async function loadIdTokens(options: IdTokenOptions): Promise<IdTokens> {
  const { issuer, clientId, keyFiles } = options;
  const { key: signingKey, alg } = readKey(keyFiles[0] ?? '', createPrivateKey);
  const publicKeys = await Promise.all(
    keyFiles.map(async (file) => {
      const { key, alg } = readKey(file, createPublicKey);
      const jwk = await exportJWK(key);
      return { ...jwk, kid: await calculateJwkThumbprint(jwk), alg, use: 'sig' };
    }),
  );
  const keys = [...new Map(publicKeys.map((key) => [key.kid, key])).values()];

  const sign: SignIdToken = ({ unionId, userId, ...claims }, expiresAt) =>
    new SignJWT({ ...claims, userid: userId })
      .setProtectedHeader({ alg, typ: 'JWT', kid: keys[0]?.kid })
      .setIssuer(issuer)
      .setAudience(clientId)
      .setSubject(unionId)
      .setIssuedAt()
      .setExpirationTime(expiresAt)
      .sign(signingKey);

  // This is all that a server needs to verify a token. The broker is not a full OpenID provider.
  const discovery = {
    issuer,
    jwks_uri: issuer.replace(/\/+$/, '') + KEYS_PATH,
    response_types_supported: ['id_token'],
    subject_types_supported: ['public'],
    id_token_signing_alg_values_supported: [...new Set(keys.map((key) => key.alg))],
  };
  // A gateway may remove the issuer's path from a request, or leave it in.
  const documents = new Map<string, object>();
  for (const prefix of ['', new URL(issuer).pathname.replace(/\/+$/, '')]) {
    documents.set(prefix + DISCOVERY_PATH, discovery).set(prefix + KEYS_PATH, { keys });
  }
  return { sign, documents };
}

function readKey(
  file: string,
  create: (pem: string) => KeyObject,
): { key: KeyObject; alg: 'ES256' | 'RS256' } {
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
  const { namedCurve, modulusLength = 0 } = key?.asymmetricKeyDetails ?? {};
  if (key && namedCurve === 'prime256v1') return { key, alg: 'ES256' };
  if (key?.asymmetricKeyType === 'rsa' && modulusLength >= MIN_RSA_BITS)
    return { key, alg: 'RS256' };
  throw new Error(
    `--signing-key: ${file} is not a P-256 private key, or an RSA one of ${MIN_RSA_BITS} bits or more, ` +
      'in PEM with no passphrase. Make one with either of:\n' +
      '  openssl genpkey -algorithm EC -pkeyopt ec_paramgen_curve:P-256 -out key.pem\n' +
      '  openssl genpkey -algorithm RSA -pkeyopt rsa_keygen_bits:2048 -out key.pem',
  );
}
