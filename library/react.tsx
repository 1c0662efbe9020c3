import {
  useEffect,
  useState,
  useSyncExternalStore,
  type ComponentProps,
  type ReactNode,
} from 'react';
import type { Account } from '../core/accounts/account.ts';
import type { Problem } from '../core/problems/problem.ts';
import {
  BRIDGE_NAME,
  type AttemptState,
  type HostBridge,
  type HostState,
  type SignInMethod,
} from '../preload/sign-in-contract.ts';
import { QrSlot } from '../renderer/components/QrSlot.tsx';

export type { Account, Problem };

export interface SignIn {
  /** True until the saved accounts are known. */
  readonly isLoading: boolean;
  readonly accounts: readonly Account[];
  /** Present while a sign-in is under way in this window. */
  readonly progress?: Extract<AttemptState, { kind: 'waiting' | 'finishing' }>;
  /** Why the last sign-in failed, or what is holding this one up. Cancelling is no problem. */
  readonly problem?: Problem;
  /** By the window, unless told. It can be an `onClick` as it is. */
  readonly signIn: (method?: SignInMethod | object) => void;
  readonly cancel: () => void;
  readonly signOut: (accountId: string) => void;
}

const listeners = new Set<() => void>();
let bridge: HostBridge | undefined;
let state: HostState | undefined;

function getBridge(): HostBridge {
  if (bridge) return bridge;
  bridge = Reflect.get(window, BRIDGE_NAME) as HostBridge | undefined;
  if (!bridge) throw new Error('Call exposeDingTalkSignIn() in this window’s preload.');
  bridge.onState((next) => {
    state = next;
    for (const listener of listeners) listener();
  });
  return bridge;
}

function subscribe(listener: () => void): () => void {
  listeners.add(listener);
  getBridge();
  return () => void listeners.delete(listener);
}

const ACTIONS: Pick<SignIn, 'signIn' | 'cancel' | 'signOut'> = {
  signIn: (method) =>
    void getBridge().send('signIn', typeof method === 'string' ? method : 'window'),
  cancel: () => void getBridge().send('cancelSignIn'),
  signOut: (accountId) => void getBridge().send('signOut', accountId),
};

export function useDingTalkSignIn(): SignIn {
  const { accounts, attempt } =
    useSyncExternalStore(
      subscribe,
      () => state,
      () => undefined,
    ) ?? {};
  const hasFailed = attempt?.kind === 'failed' && attempt.problem.code !== 'cancelled';
  return {
    ...ACTIONS,
    isLoading: !accounts,
    accounts: accounts ?? [],
    progress: attempt?.kind === 'waiting' || attempt?.kind === 'finishing' ? attempt : undefined,
    problem: hasFailed ? attempt.problem : attempt?.kind === 'waiting' ? attempt.notice : undefined,
  };
}

let qrCodesShown = 0;

function awaitsScan(known: HostState | undefined): boolean {
  return known?.attempt.kind === 'waiting' && known.attempt.method === 'qr';
}

/** The state is asked for, since a sign-in that has just been started may not show in it yet. */
async function cancelUnseenScan(): Promise<void> {
  if (awaitsScan(await getBridge().send('getState')) && qrCodesShown === 0) ACTIONS.cancel();
}

/** DingTalk's QR code, 300 by 300. Showing it starts a sign-in, and removing it cancels that. */
export function DingTalkQrCode({ style, ...rest }: Omit<ComponentProps<'div'>, 'ref'>): ReactNode {
  const [wasStarted] = useState(() => awaitsScan(state));
  useEffect(() => {
    qrCodesShown++;
    // By a timer, because strict mode takes a component away and puts it back at once.
    const start = setTimeout(() => wasStarted || ACTIONS.signIn('qr'));
    return () => {
      qrCodesShown--;
      clearTimeout(start);
      void cancelUnseenScan();
    };
  }, [wasStarted]);
  return <QrSlot {...rest} bridge={getBridge()} style={{ width: 300, height: 300, ...style }} />;
}
