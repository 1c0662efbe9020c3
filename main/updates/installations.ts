import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { accessSync, constants, copyFileSync, existsSync, renameSync, rmSync } from 'node:fs';
import path from 'node:path';
import { app, autoUpdater as squirrel } from 'electron';
import { AppImageUpdater, MacUpdater, NsisUpdater, type AppUpdater } from 'electron-updater';
import type { Log } from '../../core/problems/problem.ts';
import { failClosed, requirePublisher } from './publisher.ts';

/** How one kind of installed copy replaces itself. */
export interface Installation {
  readonly updater: AppUpdater;
  /** Downloads and checks the update that was found, and arranges for it to be installed on quit. */
  readonly stage: () => Promise<void>;
  readonly restart: () => void;
}

/**
 * Returns nothing for a development run, a plain folder or an MSI. These cannot update themselves.
 */
export function findInstallation(log: Log): Installation | undefined {
  if (!app.isPackaged) return undefined;
  if (process.platform === 'darwin') return macBundle();
  if (process.platform === 'linux') {
    return process.env.APPIMAGE ? appImage(process.env.APPIMAGE, log) : undefined;
  }
  const { dir, base } = path.parse(process.execPath);
  return existsSync(path.join(dir, `Uninstall ${base}`)) ? nsis(log) : undefined;
}

/** Electron's Squirrel checks that the update has this version's signer, and installs it on quit. */
function macBundle(): Installation {
  const updater = new MacUpdater();
  return {
    updater,
    async stage() {
      // electron-updater reports success before Squirrel has checked the file, so this waits for
      // both.
      await Promise.all([once(squirrel, 'update-downloaded'), updater.downloadUpdate()]);
    },
    restart: () => updater.quitAndInstall(),
  };
}

function nsis(log: Log): Installation {
  const updater = new NsisUpdater();
  updater.verifyUpdateCodeSignature = failClosed(updater.verifyUpdateCodeSignature);
  return installedAtExit(updater, log, {
    check: () => requirePublisher(path.join(process.resourcesPath, 'app-update.yml')),
    install: (_download, isRestart) => void updater.install(true, isRestart),
  });
}

function appImage(file: string, log: Log): Installation {
  return installedAtExit(new AppImageUpdater(), log, {
    check: () => accessSync(path.dirname(file), constants.W_OK),
    // electron-updater's own way deletes the app first, and a failure would then leave none.
    install(download, isRestart) {
      try {
        copyFileSync(download, `${file}.new`);
        renameSync(`${file}.new`, file);
        rmSync(download);
      } finally {
        if (isRestart) spawn(file, process.argv.slice(1), { detached: true, stdio: 'ignore' });
      }
    },
  });
}

interface Steps {
  /** Throws if the update could not be installed, before it is downloaded. */
  readonly check: () => void;
  readonly install: (download: string, isRestart: boolean) => void;
}

/**
 * `quitAndInstall` is not used, because it starts the installer while the app may still be saving.
 */
function installedAtExit(updater: AppUpdater, log: Log, { check, install }: Steps): Installation {
  updater.autoInstallOnAppQuit = false;
  let isRestart = false;
  return {
    updater,
    async stage() {
      check();
      const [download = ''] = await updater.downloadUpdate();
      app.once('quit', () => {
        app.releaseSingleInstanceLock();
        try {
          install(download, isRestart);
        } catch (error) {
          const remoteCode = (error as NodeJS.ErrnoException).code;
          log('update not installed', { code: 'update-failed', remoteCode });
        }
      });
    },
    restart() {
      isRestart = true;
      app.quit();
    },
  };
}
