import type { ClientRequest } from 'electron';
import type { AppUpdater } from 'electron-updater';
import { SignInError } from '../../core/problems/error.ts';
import { isSecure } from '../../core/settings/text.ts';
import { answerProxyChallenges } from '../network/chromium-transport.ts';
import type { Network } from '../network/network.ts';

/** electron-updater's own time limit never fires over Chromium's network. */
const STALL_LIMIT_MS = 5 * 60_000;

/** This is not in electron-updater's types, but its public API cannot end a request that hangs. */
interface Internals {
  readonly httpExecutor: { createRequest(...parameters: unknown[]): ClientRequest };
}

/** Applies the app's rules to electron-updater: https, certificates, passwords and a time limit. */
export function applyNetworkRules(updater: AppUpdater, feedUrl: string, network: Network): void {
  const certificates = network.guardCertificates();
  // Every request is checked, because the feed can name files anywhere, and any can redirect.
  updater.netSession.webRequest.onBeforeRequest(({ url }, decide) => {
    certificates.add(new URL(url));
    decide({ cancel: !isSecure(new URL(url)) });
  });

  const { httpExecutor } = updater as unknown as Internals;
  const createRequest = httpExecutor.createRequest.bind(httpExecutor);
  httpExecutor.createRequest = (...parameters) => {
    const outgoing = createRequest(...parameters);
    const fail = (error: Error): void => {
      outgoing.emit('error', error);
      outgoing.abort();
    };
    answerProxyChallenges(outgoing, feedUrl, network.passwords, fail);

    let cancel = (): void => undefined;
    const stop = (): void => cancel();
    const renew = (): void => {
      stop();
      cancel = network.timeouts.set(STALL_LIMIT_MS, () =>
        fail(new SignInError({ code: 'timeout' })),
      );
    };
    renew();
    return outgoing
      .on('error', stop)
      .on('abort', stop)
      .on('response', (incoming) => incoming.on('data', renew).on('end', stop).on('error', stop));
  };
}
