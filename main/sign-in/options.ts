import type { BaseWindow, WebContentsView } from 'electron';
import type { Brand } from '../../core/brand/types.ts';
import type { Language } from '../../core/problems/language.ts';
import type { Problem } from '../../core/problems/problem.ts';

interface CommonOptions {
  readonly signal?: AbortSignal;
  /** Ten minutes by default. */
  readonly timeoutMs?: number;
  /** The language of DingTalk's login page and of our notices. The system's by default. */
  readonly language?: Language;
  /** Called when the person has agreed, and only the calls to DingTalk remain. */
  readonly onAuthorised?: () => void;
  /** Called with a problem that does not end the sign-in, and with `undefined` when it clears. */
  readonly onNotice?: (problem: Problem | undefined) => void;
}

/**
 * How to sign in: in a login window (the default), by QR code, or in the person's browser.
 *
 * @example
 * await client.signIn({ method: 'window', parent: mainWindow, signal: controller.signal });
 */
export type SignInOptions = CommonOptions &
  (
    | { readonly method?: 'window'; readonly parent?: BaseWindow }
    | {
        readonly method: 'browser';
        /** Receives the login link. The sign-in then goes on even if no browser opens. */
        readonly onLink?: (url: string) => void;
      }
    | {
        readonly method: 'qr';
        readonly parent: BaseWindow;
        /**
         * Sets the view's bounds. The code is scaled to fit, and 300 by 300 is its natural size. The
         * view is added and removed for you.
         */
        readonly place: (view: WebContentsView) => void;
      }
  );

/** What stays the same for every sign-in of one app. */
export interface LoginStyle {
  readonly brand?: Promise<Brand>;
  readonly closesOnEscape?: boolean;
}

export interface AuthCode {
  readonly authCode: string;
  readonly state: string;
}
