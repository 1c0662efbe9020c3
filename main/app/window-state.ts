import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { app, type BrowserWindow, type Rectangle } from 'electron';
import * as z from 'zod/mini';
import { centred, fitOnScreen, isOnScreen } from '../desktop/system.ts';

const FIRST_SIZE = { width: 440, height: 720 };

const length = z.int32().check(z.positive());
const schema = z.object({
  bounds: z.object({ x: z.int32(), y: z.int32(), width: length, height: length }),
  isMaximized: z.boolean(),
});

export interface WindowState {
  readonly bounds: Rectangle;
  readonly isMaximized: boolean;
}

/** This is not in the preferences, because their store would have to load before the window opens. */
const file = (): string => path.join(app.getPath('userData'), 'window.json');

/** Returns the last position if it is still on a screen, or else the middle of the main screen. */
export function loadWindowState(): WindowState {
  try {
    const { bounds, isMaximized } = z.parse(schema, JSON.parse(readFileSync(file(), 'utf8')));
    return { bounds: isOnScreen(bounds) ? fitOnScreen(bounds) : centred(bounds), isMaximized };
  } catch {
    return { bounds: centred(FIRST_SIZE), isMaximized: false };
  }
}

export function saveWindowStateOnClose(window: BrowserWindow): void {
  const save = (): void => {
    const place = { bounds: window.getNormalBounds(), isMaximized: window.isMaximized() };
    try {
      writeFileSync(file(), JSON.stringify(place));
    } catch {
      // This must not stop a quit. The window will open in the middle next time.
    }
  };
  // When the user signs out of Windows, there is no `close` event.
  window.on('close', save).on('session-end', save);
}
