import { app } from 'electron';
import { SignInError } from '../../core/problems/error.ts';
import { openHostNetwork } from '../network/host-network.ts';
import type { AuthCode, SignInOptions } from '../sign-in/options.ts';
import { runCancellable } from './cancellable.ts';
import { readHostOptions, refuseArgument, type HostOptions } from './host-options.ts';

export type AuthCodeOptions = HostOptions &
  SignInOptions & {
    /** From the backend that will redeem the code. Random by default. */
    readonly state?: string;
  };

const NOT_SETTINGS =
  /^(method|parent|place|signal|timeoutMs|language|on(Authorised|Notice|Link)|state)$/;

/** Only the person's part of a sign-in, for a backend that redeems codes itself. It stores nothing. */
export async function getAuthCode(options: AuthCodeOptions): Promise<AuthCode> {
  const given = Object.entries({ ...options }).filter(([name]) => !NOT_SETTINGS.test(name));
  const { resolution, log } = readHostOptions(Object.fromEntries(given) as unknown as HostOptions);
  const issues = resolution.issues.filter(({ reason }) => reason !== 'secret-or-broker');
  const { clientId, ...values } = resolution.values;
  if (!clientId || issues.length > 0) throw new SignInError({ code: 'invalid-settings', issues });

  if (values.requireMember) {
    process.emitWarning('requireMember has no effect here. Check membership in your backend.');
  }

  const { state, signal, prepareSession } = options;
  if (state !== undefined && !(typeof state === 'string' && /^[!-~]{1,2048}$/.test(state))) {
    refuseArgument('state must be 1 to 2048 ASCII characters, with no spaces.');
  }
  return runCancellable([signal], log, async (cancelled) => {
    const [{ getCode }] = await Promise.all([import('../sign-in/get-code.ts'), app.whenReady()]);
    const network = openHostNetwork(prepareSession);
    const code = await getCode(network, { ...values, clientId }, options, cancelled, state);
    options.onAuthorised?.();
    return code;
  });
}
