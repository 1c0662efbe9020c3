import type { Problem } from '../../core/problems/problem.ts';
import {
  BRIDGE_NAME,
  failedState,
  type AttemptState,
  type HostBridge,
  type HostState,
  type PageAccount,
  type SignInMethod,
} from '../../preload/sign-in-contract.ts';

export interface SignInActions {
  /** Starts a sign-in, in the login window by default. You can use it directly as a click handler. */
  readonly signIn: (method?: SignInMethod | object) => void;
  readonly cancel: () => void;
  /** Deletes an account. With `serveDingTalkAuthCode` it needs no id, and clears `result`. */
  readonly signOut: (accountId?: string | object) => void;
}

export interface SignInValues<Result> {
  /** True until the main process has answered. */
  readonly isLoading: boolean;
  readonly accounts: readonly PageAccount[];
  /** Present while a sign-in is in progress in this page. */
  readonly progress?: Extract<AttemptState, { kind: 'waiting' | 'finishing' }>;
  /** Why the last sign-in failed, or what is delaying this one. Cancelling is not a problem. */
  readonly problem?: Problem;
  /** What your `redeem` returned. It is cleared by the next sign-in, a sign-out or a page load. */
  readonly result?: Result;
}

/**
 * All that a page knows about signing in, and what it can do. It holds no DingTalk token.
 *
 * @example
 * const render = ({ accounts }: SignIn) => (title.textContent = accounts[0]?.profile?.nick ?? '');
 */
export interface SignIn<Result = unknown> extends SignInValues<Result>, SignInActions {}

export interface SignInStore extends SignInActions {
  /** Calls the listener at once, and after each change. Returns the function that unsubscribes. */
  readonly subscribe: <Result = unknown>(listener: (value: SignIn<Result>) => void) => () => void;
  /** The current value. It is the same object until something changes. */
  readonly getSnapshot: <Result = unknown>() => SignIn<Result>;
}

const NO_PRELOAD =
  'This page has no sign-in bridge. Call exposeDingTalkSignIn() in the script that webPreferences.preload names, and bundle that script: a sandboxed preload cannot load packages.';
const IN_FRAME = 'Sign-in works only in the top frame of a page, and this is an iframe.';

const listeners = new Set<() => void>();
let isConnected = false;

/** The last state from the main process. */
export let hostState: HostState | undefined;

const getBridge = (): HostBridge | undefined => Reflect.get(window, BRIDGE_NAME) as HostBridge;

/** Sends a message to the main process. If it is refused, the reason becomes the page's problem. */
export const send = (async (name, ...values) => {
  try {
    return await getBridge()?.send(name, ...values);
  } catch (error) {
    update({ ...failedState(error), accounts: hostState?.accounts ?? [] });
    return undefined;
  }
}) as HostBridge['send'];

const actions: SignInActions = {
  signIn: (method) => void send('signIn', typeof method === 'string' ? method : 'window'),
  cancel: () => void send('cancelSignIn'),
  signOut: (accountId) => void send('signOut', typeof accountId === 'string' ? accountId : ''),
};

export const LOADING: SignIn<never> = { ...actions, isLoading: true, accounts: [] };
let snapshot: SignIn = LOADING;

function update(state: HostState): void {
  const { accounts, attempt } = (hostState = state);
  const hasFailed = attempt.kind === 'failed' && attempt.problem.code !== 'cancelled';
  const progress = attempt.kind === 'waiting' || attempt.kind === 'finishing' ? attempt : undefined;
  snapshot = {
    ...actions,
    isLoading: false,
    accounts,
    progress,
    problem: hasFailed ? attempt.problem : progress?.notice,
    result: attempt.kind === 'idle' ? attempt.success?.result : undefined,
  };
  for (const listener of [...listeners]) {
    try {
      if (listeners.has(listener)) listener();
    } catch (error) {
      reportError(error); // One broken listener must not stop the others.
    }
  }
}

function connect(): void {
  if (isConnected || typeof window === 'undefined') return;
  isConnected = true;
  const bridge = getBridge();
  if (bridge) return void bridge.onState(update);
  const cause = window === window.top ? NO_PRELOAD : IN_FRAME;
  console.error(cause);
  update(failedState(cause));
}

/**
 * The sign-in state of this page, for any framework or none.
 *
 * @example
 * import { signInStore } from 'dingtalk-signin/renderer';
 *
 * button.onclick = signInStore.signIn;
 * const unsubscribe = signInStore.subscribe(({ accounts }) => {
 *   title.textContent = accounts[0]?.profile?.nick ?? '';
 * });
 */
export const signInStore: SignInStore = {
  ...actions,
  getSnapshot<Result>() {
    connect();
    return snapshot as SignIn<Result>;
  },
  subscribe(listener) {
    const notify = (): void => listener(signInStore.getSnapshot());
    connect();
    listeners.add(notify);
    notify();
    return () => void listeners.delete(notify);
  },
};
