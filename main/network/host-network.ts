import { app, dialog } from 'electron';
import { MESSAGES } from '../../messages/index.ts';
import type { CertificateQuestion, PasswordAnswer } from '../../preload/questions.ts';
import { systemLanguage } from '../desktop/system.ts';
import { Network, type NetworkOptions } from './network.ts';
import { keyOf, type Challenge } from './passwords.ts';

/** Opens the network inside a host app, which may have its own proxy and `login` handler. */
export function openHostNetwork(prepareSession: NetworkOptions['prepareSession']): Network {
  const lastAnswers = new Map<string, string>();
  return new Network({
    prepareSession,
    chooseCertificate,
    asksAgainAfterCancel: true,
    async askPassword({ refusedUserName }, challenge) {
      const isFirst = refusedUserName === undefined;
      const answer = await emitLogin(challenge, isFirst).catch(() => undefined);
      // A handler with a fixed password would repeat it until the account was locked.
      const isRepeat = !isFirst && lastAnswers.get(keyOf(challenge)) === JSON.stringify(answer);
      lastAnswers.set(keyOf(challenge), JSON.stringify(answer));
      return isRepeat ? undefined : answer;
    },
  });
}

/** Electron emits `login` for pages but not for our API calls, so this emits it for the host app. */
function emitLogin(
  { url, ...authInfo }: Challenge,
  firstAuthAttempt: boolean,
): Promise<PasswordAnswer | undefined> {
  return new Promise((resolve) => {
    const event = new Event('login', { cancelable: true });
    const details = { url, pid: process.pid, isRequestForNavigation: false, firstAuthAttempt };
    app.emit('login', event, null, details, authInfo, (userName?: string, password = '') =>
      resolve(userName === undefined ? undefined : { userName, password, remember: false }),
    );
    if (!event.defaultPrevented) resolve(undefined);
  });
}

async function chooseCertificate({
  host,
  choices,
}: CertificateQuestion): Promise<number | undefined> {
  const { certificate, cancel } = MESSAGES[systemLanguage()];
  const { response } = await dialog.showMessageBox({
    type: 'question',
    message: certificate.intro(host),
    buttons: [...choices.map(({ subject, issuer }) => `${subject} (${issuer})`), cancel],
    cancelId: choices.length,
  });
  return response < choices.length ? response : undefined;
}
