import { app } from 'electron';
import { summarise } from '../common/redact.ts';
import { SETTING_KEYS } from '../settings/keys.ts';
import type { LogFile } from './log-file.ts';
import type { Workspace } from './workspace.ts';

const LOG_LINES = 200;

/** A report to paste into a support request: where settings came from, never what they are. */
export async function describeApp(workspace: Workspace, logFile: LogFile): Promise<string> {
  const { origins, issues } = workspace.resolution;
  const sources = SETTING_KEYS.flatMap((key) =>
    origins[key] ? `${key} (${origins[key].source})` : [],
  );
  const accounts = (workspace.client?.listAccounts() ?? []).map(
    ({ status, problem }, index) =>
      `Account ${index + 1}: ${status} ${problem ? summarise(problem) : ''}`,
  );
  return [
    `${app.getName()} ${app.getVersion()}${workspace.isDemo ? ' (demo)' : ''}`,
    `Electron ${process.versions.electron}`,
    `System: ${process.platform} ${process.getSystemVersion()} ${process.arch}`,
    `Storage: ${workspace.storageStatus}`,
    `Settings: ${sources.join(', ') || 'none'}`,
    ...(issues.length > 0 ? [summarise({ code: 'invalid-settings', issues })] : []),
    ...accounts,
    '',
    await logFile.tail(LOG_LINES),
  ].join('\n');
}
