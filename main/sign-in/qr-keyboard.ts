import { addAbortListener } from 'node:events';
import type { BaseWindow, Input, WebContentsView } from 'electron';
import { findPageUnder } from '../desktop/page-overlay.ts';

const MODIFIERS = ['shift', 'control', 'meta'] as const;

function belongsToPage({ key, control, meta }: Input): boolean {
  const isZoom = (control || meta) && /^[-+=0]$/.test(key);
  return key === 'Tab' || key === 'Escape' || isZoom;
}

/**
 * The QR view is a separate page, so its keys never reach the page that it lies on. This hands the
 * keyboard back. Call it before the clean-up that closes the view is registered.
 */
export function shareKeyboard(view: WebContentsView, window: BaseWindow, ended: AbortSignal): void {
  const contents = view.webContents;
  const focusPage = (): void => findPageUnder(view, window)?.focus();

  contents.on('before-input-event', (event, input) => {
    if (input.type !== 'keyDown' || !belongsToPage(input)) return;
    event.preventDefault();
    focusPage();
    const modifiers = MODIFIERS.filter((name) => input[name]);
    const key = { type: 'keyDown', keyCode: input.key, modifiers } as const;
    findPageUnder(view, window)?.sendInputEvent(key);
  });
  // Older versions of Electron have no `focusOnNavigation`, and focus a page when it loads.
  contents.on('focus', () => contents.isLoading() && setImmediate(focusPage));
  addAbortListener(ended, () => !contents.isDestroyed() && contents.isFocused() && focusPage());
}
