import { KeyObject, webcrypto } from 'node:crypto';
import * as x509 from '@peculiar/x509';

const ALGORITHM = { name: 'ECDSA', namedCurve: 'P-256', hash: 'SHA-256' };
const DAY = 24 * 3_600_000;

x509.cryptoProvider.set(webcrypto as Crypto);

export type Identity = Awaited<ReturnType<typeof issue>>;

/** A root certificate, or with `issuer` one for a person or for the hosts named. */
export async function issue(
  name: string,
  issuer?: { name: string; privateKey: CryptoKey },
  hosts: string[] = [],
) {
  const keys = await webcrypto.subtle.generateKey(ALGORITHM, true, ['sign', 'verify']);
  const names = hosts.map((value) => ({ type: /^[\d.]+$/.test(value) ? 'ip' : 'dns', value }));
  const certificate = await x509.X509CertificateGenerator.create({
    subject: `CN=${name}`,
    issuer: `CN=${issuer?.name ?? name}`,
    notBefore: new Date(Date.now() - DAY),
    notAfter: new Date(Date.now() + 30 * DAY),
    publicKey: keys.publicKey,
    signingKey: issuer?.privateKey ?? keys.privateKey,
    signingAlgorithm: ALGORITHM,
    extensions: [
      new x509.BasicConstraintsExtension(!issuer, undefined, true),
      ...(hosts.length ? [new x509.SubjectAlternativeNameExtension(names)] : []),
    ],
  });
  const key = String(KeyObject.from(keys.privateKey).export({ type: 'pkcs8', format: 'pem' }));
  return { name, privateKey: keys.privateKey, key, cert: `${certificate.toString('pem')}\n` };
}
