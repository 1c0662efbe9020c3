import type { BaseWindow } from 'electron';

export function bringToFront(window: BaseWindow): void {
  if (window.isDestroyed()) return;
  if (window.isMinimized()) window.restore();
  window.show();
}
