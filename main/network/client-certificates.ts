import { app, type Certificate, type WebContents } from 'electron';
import type { CertificateQuestion } from '../../preload/questions.ts';

/** Resolves with the place of the one chosen, or with nothing to go on without. */
export type ChooseCertificate = (question: CertificateQuestion) => Promise<number | undefined>;

type Select = (host: string, offered: Certificate[]) => Promise<Certificate | undefined>;

/**
 * Electron would offer the first certificate that fits, unasked, and so name the person to any
 * site. `find` says who decides instead. Returns the function that stops listening.
 */
export function onCertificateRequest(
  find: (contents: WebContents | null, host: string) => Select | undefined,
): () => void {
  const listener = (
    event: Electron.Event,
    contents: WebContents | null,
    url: string,
    offered: Certificate[],
    answer: (certificate?: Certificate) => void,
  ): void => {
    const host = url.replace(/^\w+:\/\/|\/.*$/g, '');
    // An app that uses the library may have a handler of its own.
    const select = event.defaultPrevented ? undefined : find(contents, host);
    if (!select) return;
    event.preventDefault();
    void select(host, offered).then((chosen) => (chosen ? answer(chosen) : answer()));
  };
  app.on('select-client-certificate', listener);
  return () => void app.off('select-client-certificate', listener);
}

/** Asks once for each host, however many connections are made to it. */
export function askOncePerHost(choose: ChooseCertificate): Select {
  const fingerprints = new Map<string, Promise<string | undefined>>();
  return async (host, offered) => {
    const choices = offered.map(({ subjectName, issuerName, validExpiry }) => ({
      subject: subjectName,
      issuer: issuerName,
      expiresAt: validExpiry * 1000,
    }));
    const asked =
      fingerprints.get(host) ??
      choose({ kind: 'certificate', host, choices }).then((at) => offered[at ?? -1]?.fingerprint);
    fingerprints.set(host, asked);
    const chosen = await asked;
    return offered.find(({ fingerprint }) => fingerprint === chosen);
  };
}
