import type { Account } from '../core/accounts/account.ts';
import type { Check } from '../core/doctor/check.ts';
import type { Language } from '../core/problems/language.ts';
import type { Problem } from '../core/problems/problem.ts';
import type { SettingKey, Source } from '../core/settings/keys.ts';
import type { Draft } from '../core/settings/saved.ts';
import type { StorageStatus } from '../core/vault/status.ts';
import type { PasswordAnswer, Question } from './questions.ts';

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

export interface SetupForm {
  /** Never the secret. */
  readonly values: Draft;
  /** The settings that a higher source gives, which the form therefore cannot change. */
  readonly locked: Readonly<Partial<Record<SettingKey, Source>>>;
  readonly hasSavedSecret: boolean;
}

export interface AccountSummary {
  readonly id: string;
  readonly name?: string;
  /** By name if that is known, and otherwise by `corpId`. */
  readonly organisation?: string;
  readonly status: Account['status'];
}

export type Screen =
  | { readonly kind: 'welcome'; readonly problem?: Problem; readonly canTryDemo: boolean }
  | { readonly kind: 'setup'; readonly form: SetupForm }
  | {
      readonly kind: 'sign-in';
      readonly attempt: AttemptState;
      readonly canUseBrowser: boolean;
      readonly canGoBack: boolean;
    }
  | {
      readonly kind: 'profile';
      readonly account: Account;
      readonly others: readonly AccountSummary[];
    };

/** All that the renderer knows. No type in here has a place for a token or a secret. */
export interface AppState {
  readonly screen: Screen;
  /** Shown in the screen's place until it is answered. */
  readonly question?: Question;
  readonly language: Language;
  readonly isDemo: boolean;
  readonly canOpenSetup: boolean;
  readonly storage: StorageStatus;
}

export interface Rectangle {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
}

/** What the renderer may ask for. Each name is one IPC channel. */
export interface Intents {
  getState(): AppState;
  /** The first state has been painted, so slower work can start. */
  shown(): void;
  online(): void;
  setLanguage(language: Language): void;
  copyText(text: string): void;
  copyDiagnostics(): void;
  startAfresh(): void;
  /** A password, the place of a certificate, or `null` to cancel. */
  answer(questionId: number, answer: PasswordAnswer | number | null): void;

  startDemo(): void;
  leaveDemo(): void;

  openSetup(): void;
  openConsole(): void;
  testSettings(draft: Draft): Check[];
  saveSettings(draft: Draft): Problem | undefined;
  forgetSecret(): void;
  /** Leaves the set-up screen, or the sign-in screen when there is an account to go back to. */
  goBack(): void;

  signIn(method: SignInMethod): void;
  cancelSignIn(): void;
  placeQrCode(bounds: Rectangle): void;

  addAccount(): void;
  switchAccount(accountId: string): void;
  refreshProfile(accountId: string): void;
  /** The picture of the account on screen, as a `data:` URL. */
  getAvatar(accountId: string): string | undefined;
  signOut(accountId: string): void;
}

export type Intent = keyof Intents;

export interface Bridge {
  send<Name extends Intent>(
    name: Name,
    ...values: Parameters<Intents[Name]>
  ): Promise<ReturnType<Intents[Name]>>;
  /** Gives the current state, and then each change to it. */
  onState(listener: (state: AppState) => void): void;
}

export const BRIDGE_NAME = 'dingtalkSignIn';
export const INTENT_PREFIX = 'intent:';
export const STATE_CHANNEL = 'state';
