import type { BrowserWindow, WebContentsView } from 'electron';

interface CommonOptions {
  readonly signal?: AbortSignal;
  /** Ten minutes by default. */
  readonly timeoutMs?: number;
  /** Called when the person has agreed, and only the calls to DingTalk remain. */
  readonly onAuthorised?: () => void;
}

export type SignInOptions = CommonOptions &
  (
    | { readonly method?: 'window'; readonly parent?: BrowserWindow }
    | { readonly method: 'browser' }
    | {
        readonly method: 'qr';
        readonly parent: BrowserWindow;
        /** Sets the view's bounds, 300 by 300 or more. The view is added and removed for you. */
        readonly place: (view: WebContentsView) => void;
      }
  );

export type SignInMethod = NonNullable<SignInOptions['method']>;
