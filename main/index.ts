import path from 'node:path';
import { app, ipcMain, Menu } from 'electron';
import { STATE_CHANNEL } from '../preload/contract.ts';
import { summariseBug } from './common/redact.ts';
import {
  findConfigArgument,
  machineWideFile,
  MANAGED_FILE_NAME,
  readLayers,
} from './settings/sources.ts';
import { registerAppScheme, serveAppPage } from './shell/app-page.ts';
import { Controller } from './shell/controller.ts';
import { serveIntents, type IntentHandlers } from './shell/ipc.ts';
import { LogFile } from './shell/log-file.ts';
import { bringToFront, openMainWindow } from './shell/main-window.ts';
import { addContextMenu, setApplicationMenu } from './shell/menu.ts';
import { Preferences } from './shell/preferences.ts';
import { SignInFlow } from './shell/sign-in-flow.ts';
import { Workspace } from './shell/workspace.ts';

function start(): void {
  const logFile = new LogFile(path.join(app.getPath('userData'), 'logs'));
  const { log } = logFile;
  process.on('unhandledRejection', (error) => log(`bug: ${summariseBug(error)}`));
  process.on('uncaughtExceptionMonitor', (error) => log(`bug: ${summariseBug(error)}`));

  // The window comes first, so that its process starts while the vault opens.
  const page = serveAppPage(path.join(import.meta.dirname, '../renderer'));
  const window = openMainWindow(page, path.join(import.meta.dirname, '../preload/index.cjs'), log);
  const contents = window.webContents;
  window.on('closed', () => app.quit());
  app.on('second-instance', () => bringToFront(window));

  async function connect(): Promise<IntentHandlers> {
    const preferences = new Preferences(log);
    // electron-store opens this channel for renderers that use it directly. Ours does not.
    ipcMain.removeAllListeners('electron-store-get-data');
    const layers = readLayers({
      managedFiles: [
        machineWideFile(process.platform, process.env),
        path.join(process.resourcesPath, MANAGED_FILE_NAME),
      ],
      environment: process.env,
      configFile: findConfigArgument(process.argv),
    });
    const workspace = await Workspace.open({ layers, preferences, log });
    const flow = new SignInFlow(window);
    const controller = new Controller({ workspace, flow, preferences, logFile });
    const handlers = controller.createHandlers();
    controller.changes.add(() => {
      if (!contents.isDestroyed()) contents.send(STATE_CHANNEL, controller.state);
    });

    const updateMenu = (): void =>
      setApplicationMenu(preferences, handlers, controller.state.canOpenSetup);
    preferences.changes.add(updateMenu);
    updateMenu();
    addContextMenu(contents, preferences);
    return handlers;
  }
  serveIntents(contents, page.origin, connect());
}

// A second instance on the same vault would spend the first one's refresh tokens.
if (app.requestSingleInstanceLock()) {
  registerAppScheme();
  Menu.setApplicationMenu(null); // Saves building the default one.
  void app.whenReady().then(start);
} else {
  app.quit();
}
