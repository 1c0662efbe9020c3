import { app, screen, type BaseWindow, type Rectangle, type Size } from 'electron';
import { matchLanguage, type Language } from '../../core/problems/language.ts';

/** Moves and shrinks `bounds` until they lie within the work area of their nearest screen. */
export function fitOnScreen(bounds: Rectangle): Rectangle {
  const area = screen.getDisplayMatching(bounds).workArea;
  const width = Math.min(bounds.width, area.width);
  const height = Math.min(bounds.height, area.height);
  const x = Math.min(Math.max(bounds.x, area.x), area.x + area.width - width);
  const y = Math.min(Math.max(bounds.y, area.y), area.y + area.height - height);
  return { x, y, width, height };
}

/** Returns bounds in the middle of `parent`, or of the main screen. */
export function centred({ width, height }: Size, parent?: BaseWindow): Rectangle {
  const around = parent?.getBounds() ?? screen.getPrimaryDisplay().workArea;
  const x = around.x + Math.round((around.width - width) / 2);
  const y = around.y + Math.round((around.height - height) / 2);
  return fitOnScreen({ x, y, width, height });
}

export function isOnScreen({ x, y, width, height }: Rectangle): boolean {
  return screen.getAllDisplays().some(({ workArea: area }) => {
    const meetsAcross = x < area.x + area.width && area.x < x + width;
    return meetsAcross && y < area.y + area.height && area.y < y + height;
  });
}

export function bringToFront(window: BaseWindow): void {
  if (window.isDestroyed()) return;
  if (window.isMinimized()) window.restore();
  window.show();
}

/** `getLocale` alone is not enough, because it knows only the locales that the installer includes. */
export function systemLanguage(): Language {
  const preferred = app.commandLine.getSwitchValue('lang') || app.getPreferredSystemLanguages()[0];
  return matchLanguage(preferred ?? app.getLocale());
}
