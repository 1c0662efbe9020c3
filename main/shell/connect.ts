import path from 'node:path';
import { ipcMain, type BrowserWindow } from 'electron';
import { STATE_CHANNEL } from '../../preload/contract.ts';
import {
  findConfigArgument,
  machineWideFile,
  MANAGED_FILE_NAME,
  readLayers,
} from '../settings/sources.ts';
import { Controller } from './controller.ts';
import type { IntentHandlers } from './ipc.ts';
import type { LogFile } from './log-file.ts';
import { addContextMenu, setApplicationMenu } from './menu.ts';
import { Preferences } from './preferences.ts';
import { SignInFlow } from './sign-in-flow.ts';
import { Workspace } from './workspace.ts';

/** Opens the settings and the vaults, and wires them to the main window and the menus. */
export async function connect(window: BrowserWindow, logFile: LogFile): Promise<IntentHandlers> {
  const { log } = logFile;
  const contents = window.webContents;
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
  addContextMenu(contents, preferences);
  return {
    ...handlers,
    shown() {
      updateMenu(); // Not sooner, because building it would hold up the first paint.
      return handlers.shown();
    },
  };
}
