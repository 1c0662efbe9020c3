import { session } from 'electron';
import type { Transport } from '../dingtalk/transport.ts';

let loading: Promise<Transport> | undefined;

/** got is the largest module here, and the saved profile can be shown without it. */
export function loadTransport(): Promise<Transport> {
  loading ??= import('../dingtalk/got-transport.ts').then(({ createGotTransport }) => {
    // In memory, because a persistent session would cache replies on disk in the clear.
    const apiSession = session.fromPartition('dingtalk-signin-api', { cache: false });
    return createGotTransport((url, init) => apiSession.fetch(url, init));
  });
  return loading;
}

/** Sends through Chromium's network stack. */
export const chromiumTransport: Transport = async (request) => (await loadTransport())(request);
