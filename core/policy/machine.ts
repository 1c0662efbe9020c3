import { existsSync } from 'node:fs';
import { userInfo } from 'node:os';
import path from 'node:path';
import { collect, parseSettingsFile, refuse, toLayer } from '../settings/file.ts';
import type { Layer } from '../settings/keys.ts';
import { APP_ID, MANAGED_FILE_NAME, POLICY_KEY } from './locations.ts';
import { findWritableUnixPath, readIfTrusted } from './trusted-file.ts';

/** Reads the administrators' settings, highest priority first. No variable can change their paths. */
export async function readMachineLayers(): Promise<Layer[]> {
  if (process.platform === 'win32') return readWindows();
  if (process.platform === 'darwin') return readMac('/Library', userInfo().username);
  return readUnixFile('/etc/dingtalk-signin');
}

function readUnixFile(folder: string): Layer[] {
  const file = path.join(folder, MANAGED_FILE_NAME);
  return readIfTrusted(file, 'managed', findWritableUnixPath, parseSettingsFile);
}

/**
 * Reads the files directly, because macOS's own API also returns values that the user has written.
 */
export async function readMac(library: string, userName: string): Promise<Layer[]> {
  const files = [userName, ''].map((folder) =>
    path.join(library, 'Managed Preferences', folder, `${APP_ID}.plist`),
  );
  const machineWide = readUnixFile(path.join(library, 'Application Support/DingTalk Sign-In'));
  if (!files.some(existsSync)) return machineWide;
  const { parsePreferences } = await import('./preferences.ts');
  return [
    ...files.flatMap((file) =>
      readIfTrusted(file, 'policy', findWritableUnixPath, parsePreferences),
    ),
    ...machineWide,
  ];
}

async function readWindows(): Promise<Layer[]> {
  const [{ openWindowsApi }, { isWritableByUsers }] = await Promise.all([
    import('./windows-api.ts'),
    import('./security-descriptor.ts'),
  ]);
  const location = `HKLM\\${POLICY_KEY}`;
  try {
    const windows = openWindowsApi();
    // Names such as `**del.corpId` are Group Policy's own instructions, which Intune may leave behind.
    const entries = windows.readMachineKey(POLICY_KEY).filter(([name]) => !name.startsWith('**'));
    const file = path.join(windows.programData(), 'DingTalk Sign-In', MANAGED_FILE_NAME);
    // Anyone who can replace the folder can replace the file. Windows protects ProgramData itself.
    const findWritablePath = (target: string): string | undefined =>
      [target, path.dirname(target)].find((each) =>
        isWritableByUsers(windows.describeSecurity(each), each === target ? 'file' : 'folder'),
      );
    return [
      ...(entries.length > 0 ? [toLayer('policy', location, collect(entries))] : []),
      ...readIfTrusted(file, 'managed', findWritablePath, parseSettingsFile),
    ];
  } catch (error) {
    const detail = (error as NodeJS.ErrnoException).code;
    return [toLayer('policy', location, refuse({ reason: 'policy-unreadable', detail }))];
  }
}
