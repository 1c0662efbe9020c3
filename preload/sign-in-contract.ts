import type { Account } from '../core/accounts/account.ts';
import type { Problem } from '../core/problems/problem.ts';

export type SignInMethod = 'window' | 'qr' | 'browser';

export type AttemptState =
  | { readonly kind: 'idle' }
  | {
      readonly kind: 'waiting';
      readonly method: SignInMethod;
      /** Something has gone wrong that need not end the attempt. */
      readonly notice?: Problem;
      /** The address that the browser was sent to. */
      readonly link?: string;
    }
  | { readonly kind: 'finishing' }
  | { readonly kind: 'failed'; readonly method: SignInMethod; readonly problem: Problem };

export interface Rectangle {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
}

/** What any page with a sign-in may ask for: ours, or one of an app that uses the library. */
export interface SignInIntents<State> {
  getState(): State;
  online(): void;
  signIn(method: SignInMethod): void;
  cancelSignIn(): void;
  placeQrCode(bounds: Rectangle): void;
  signOut(accountId: string): void;
}

/** All that the page of such an app knows. It has no place for a token. */
export interface HostState {
  readonly accounts: readonly Account[];
  readonly attempt: AttemptState;
}

type Call<Intent> = Intent extends (...values: infer Values) => infer Result
  ? { values: Values; result: Result }
  : never;

export interface Bridge<Intents, State> {
  send<Name extends keyof Intents & string>(
    name: Name,
    ...values: Call<Intents[Name]>['values']
  ): Promise<Call<Intents[Name]>['result']>;
  /** Gives the current state, and then each change to it. It has one listener: the last. */
  onState(listener: (state: State) => void): void;
}

export type HostBridge = Bridge<SignInIntents<HostState>, HostState>;

export const BRIDGE_NAME = 'dingtalkSignIn';

export interface Channels {
  readonly intentPrefix: string;
  readonly state: string;
}

export const HOST_CHANNELS: Channels = {
  intentPrefix: 'dingtalk-signin:intent:',
  state: 'dingtalk-signin:state',
};
