import type { BrowserWindow, WebContentsView } from 'electron';
import type { Account } from '../../core/accounts/account.ts';
import { toProblem } from '../../core/problems/error.ts';
import type { Language } from '../../core/problems/language.ts';
import { Listeners } from '../../core/scheduling/listeners.ts';
import type { AttemptState, Rectangle, SignInMethod } from '../../preload/sign-in-contract.ts';
import { bringToFront } from '../desktop/bring-to-front.ts';
import type { DingTalkSignIn } from './interface.ts';

/** A window's one sign-in attempt. Starting another ends the one before. */
export class SignInFlow {
  readonly changes = new Listeners();
  readonly #window: BrowserWindow;
  readonly #getLanguage: () => Language | undefined;
  #state: AttemptState = { kind: 'idle' };
  #current: AbortController | undefined;
  #qrView: WebContentsView | undefined;
  #qrBounds: Rectangle | undefined;

  constructor(window: BrowserWindow, getLanguage: () => Language | undefined) {
    this.#getLanguage = getLanguage;
    this.#window = window;
    // The view sees to this too, but it may not exist yet.
    window.webContents.on('did-navigate', () => {
      if (this.#state.kind === 'waiting' && this.#state.method === 'qr') this.cancel();
    });
  }

  get state(): AttemptState {
    return this.#state;
  }

  /** `onSignedIn` runs just before the attempt shows as over, so that no screen comes between. */
  async start(
    client: DingTalkSignIn,
    method: SignInMethod,
    onSignedIn?: (account: Account) => void,
  ): Promise<void> {
    this.cancel();
    const attempt = new AbortController();
    this.#current = attempt;
    this.#show({ kind: 'waiting', method });
    try {
      const account = await client.signIn({
        method,
        parent: this.#window,
        signal: attempt.signal,
        language: this.#getLanguage(),
        onNotice: (notice) => this.#amend({ notice }),
        onLink: (link) => this.#amend({ link }),
        place: (view) => {
          this.#qrView = view;
          if (this.#qrBounds) view.setBounds(this.#qrBounds);
        },
        onAuthorised: () => {
          this.#show({ kind: 'finishing' });
          if (method === 'browser') bringToFront(this.#window);
        },
      });
      if (this.#current !== attempt) return;
      onSignedIn?.(account);
      this.#show({ kind: 'idle' });
    } catch (error) {
      if (this.#current !== attempt) return;
      const problem = toProblem(error);
      this.#show({ kind: 'failed', method, problem });
    }
  }

  cancel(): void {
    this.#current?.abort();
    this.#current = undefined;
    this.#show({ kind: 'idle' });
  }

  /** Takes the page's own pixels. The view may not exist yet. */
  placeQrCode({ x, y, width, height }: Rectangle): void {
    const zoom = this.#window.webContents.getZoomFactor();
    const scale = (length: number): number => Math.round(length * zoom);
    this.#qrBounds = { x: scale(x), y: scale(y), width: scale(width), height: scale(height) };
    this.#qrView?.setBounds(this.#qrBounds);
  }

  #amend(changes: Pick<AttemptState & { kind: 'waiting' }, 'notice' | 'link'>): void {
    if (this.#state.kind !== 'waiting') return;
    this.#state = { ...this.#state, ...changes };
    this.changes.notify();
  }

  #show(state: AttemptState): void {
    this.#state = state;
    this.#qrView = undefined;
    this.changes.notify();
  }
}
