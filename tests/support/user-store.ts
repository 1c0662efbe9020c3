import { execFileSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import type { Identity } from './certificates.ts';

/** Installs certificates for a Linux user whose home is `home`, and returns that environment. */
export function installCertificates(home: string, root: Identity, people: Identity[] = []) {
  const store = path.join(home, '.pki/nssdb');
  mkdirSync(store, { recursive: true });
  const run = (command: string, input?: string) =>
    execFileSync('sh', ['-c', command], { input, cwd: store, stdio: 'pipe' });
  run('certutil -d sql:. -N --empty-password');
  run('certutil -d sql:. -A -a -t C,, -n root', root.cert);
  for (const { key, cert } of people) {
    writeFileSync(path.join(store, 'own.pem'), key + cert);
    run('openssl pkcs12 -export -in own.pem -out own.p12 -passout pass:');
    run('pk12util -d sql:. -i own.p12 -W ""');
  }
  return { HOME: home };
}
