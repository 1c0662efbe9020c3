import { BrowserWindow, nativeTheme } from 'electron';
import type { Log } from '../../core/problems/problem.ts';
import type { AppPage } from './app-page.ts';
import { loadWindowState, saveWindowStateOnClose } from './window-state.ts';

/** The page's own background colours, so that the window never flashes before it paints. */
const BACKGROUND = { light: '#f5f6f8', dark: '#16181d' } as const;

/** A page that keeps crashing is reloaded at most this often. */
const RELOAD_INTERVAL_MS = 3000;

export function openMainWindow(page: AppPage, preload: string, log: Log): BrowserWindow {
  const { bounds, isMaximized } = loadWindowState();
  const window = new BrowserWindow({
    ...bounds,
    minWidth: 380,
    minHeight: 480,
    autoHideMenuBar: true,
    backgroundColor: nativeTheme.shouldUseDarkColors ? BACKGROUND.dark : BACKGROUND.light,
    webPreferences: {
      preload,
      session: page.session,
      sandbox: true,
      contextIsolation: true,
      nodeIntegration: false,
      spellcheck: false,
    },
  });
  // Windows sizes a new window by the main screen's scale, even on another screen.
  if (process.platform === 'win32') window.setBounds(bounds);
  if (isMaximized) window.maximize();
  saveWindowStateOnClose(window);

  const contents = window.webContents;
  const url = `${page.origin}/`;
  const load = (): void => {
    // A load that is cut short, by closing or by a crash, needs no handling here.
    if (!window.isDestroyed()) window.loadURL(url).catch(() => undefined);
  };

  contents.setWindowOpenHandler(() => ({ action: 'deny' }));
  contents.on('will-navigate', (event) => {
    if (event.url !== url) event.preventDefault();
  });

  let lastCrash = -Infinity;
  contents.on('render-process-gone', (_event, { reason }) => {
    log('renderer gone', { code: 'internal', remoteCode: reason });
    setTimeout(load, performance.now() - lastCrash < RELOAD_INTERVAL_MS ? RELOAD_INTERVAL_MS : 0);
    lastCrash = performance.now();
  });

  load();
  return window;
}
