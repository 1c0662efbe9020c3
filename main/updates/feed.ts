import type { AuthInfo } from 'electron';
import type { ProgressInfo } from 'electron-updater';
import * as z from 'zod/mini';
import { SignInError } from '../../core/problems/error.ts';
import type { Log } from '../../core/problems/log.ts';
import type { ManagedKey } from '../../core/settings/keys.ts';
import { isSecure } from '../../core/settings/urls.ts';
import type { Network } from '../network/network.ts';
import type { Credentials } from '../network/passwords.ts';
import { explainFailure } from './failure.ts';
import { findInstallation } from './installations.ts';

/** electron-updater's own time limit never fires over Chromium's network. */
const STALL_LIMIT_MS = 5 * 60_000;

/** Packaging lists in the feed the names of the settings that the release holds. */
const releaseSchema = z.object({ vendor: z.object({ settings: z.array(z.string()) }) });

interface Progress {
  readonly version: string;
  readonly percent?: number;
}

export interface Feed {
  /** Resolves with the version that will be installed on quit, if the feed has a newer one. */
  download(onProgress: (progress: Progress) => void): Promise<string | undefined>;
  restart(): void;
}

interface FeedParts {
  readonly installerKeys: readonly ManagedKey[];
  readonly network: Network;
  readonly log: Log;
}

/** Nothing, if this copy of the app cannot replace itself. */
export function openFeed(
  url: string,
  { installerKeys, network, log }: FeedParts,
): Feed | undefined {
  const installation = findInstallation(log);
  if (!installation) return undefined;
  const { updater } = installation;
  updater.logger = null;
  updater.autoDownload = false;
  updater.disableWebInstaller = true;
  updater.disableDifferentialDownload = true; // It needs old releases' files, and multi-part ranges.
  updater.setFeedURL({ provider: 'generic', url });

  // Here, because the feed can name files anywhere, and any of them can redirect.
  updater.netSession.webRequest.onBeforeRequest((request, decide) =>
    decide({ cancel: !isSecure(new URL(request.url)) }),
  );

  let given: Credentials | undefined;
  updater.on('login', (authInfo: AuthInfo, answer: (...credentials: string[]) => void) => {
    if (!authInfo.isProxy) return answer();
    void network.passwords.obtain({ ...authInfo, url }, given).then((credentials) => {
      given = credentials;
      answer(...(credentials ? [credentials.userName, credentials.password] : []));
    });
  });

  const download: Feed['download'] = async (onProgress) => {
    const limit = (): (() => void) =>
      network.timeLimits.set(STALL_LIMIT_MS, () => void updater.netSession.closeAllConnections());
    let liftLimit = limit();
    given = undefined;
    try {
      const found = await updater.checkForUpdates();
      if (!found?.isUpdateAvailable) return undefined;
      const { version } = found.updateInfo;
      requireSettings(found.updateInfo, installerKeys);
      updater.on('download-progress', ({ percent }: ProgressInfo) => {
        liftLimit();
        liftLimit = limit();
        onProgress({ version, percent });
      });
      onProgress({ version });
      await installation.stage();
      return version;
    } catch (cause) {
      throw new SignInError(explainFailure(cause, new URL(url).host), { cause });
    } finally {
      liftLimit();
      updater.removeAllListeners('download-progress');
    }
  };

  return { download, restart: installation.restart };
}

/** An update replaces the resources folder, and the installer's settings with it. */
function requireSettings(release: unknown, keys: readonly ManagedKey[]): void {
  const held = z.safeParse(releaseSchema, release).data?.vendor.settings ?? [];
  const detail = keys.filter((key) => !held.includes(key)).join(', ');
  if (detail) throw new SignInError({ code: 'update-drops-settings', detail });
}
