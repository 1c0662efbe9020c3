import type { WebContents } from 'electron';

/** As the menu's own items do. */
const STEPS: Readonly<Record<string, number>> = { '=': 0.5, '+': 0.5, '-': -0.5 };

/** The menu's "zoom in" answers only to Ctrl+Shift+=, and the login window has no menu at all. */
export function addZoomKeys(contents: WebContents): void {
  contents.on('before-input-event', (event, { type, key, control, meta, alt }) => {
    // Ctrl with Alt is AltGr, which types a character.
    if (type !== 'keyDown' || alt || !(control || meta)) return;
    const step = key === '0' ? -contents.getZoomLevel() : STEPS[key];
    if (step === undefined) return;
    event.preventDefault();
    contents.setZoomLevel(contents.getZoomLevel() + step);
  });
}
