import { execFileSync } from 'node:child_process';
import { chmodSync, copyFileSync, readdirSync, rmSync } from 'node:fs';
import path from 'node:path';
import { APP_ID } from '../../core/policy/locations.ts';
import manifest from '../../package.json' with { type: 'json' };

export interface Installed {
  readonly executable: string;
  uninstall(): void;
}

/** `folder` is new and empty. The app is installed there, if the installer allows a choice. */
type Install = (installer: string, folder: string) => Installed;

const { name, productName } = manifest;
const MAC_APP = `${productName}.app`;
const MAC_EXECUTABLE = `${MAC_APP}/Contents/MacOS/${productName}`;

function run(command: string, ...parameters: string[]): void {
  execFileSync(command, parameters, { stdio: 'inherit' });
}

/** NSIS takes its last argument to the end of the line, and refuses it in quotes. */
function runNsis(program: string, ...parameters: string[]): void {
  const options = { argv0: `"${program}"`, windowsVerbatimArguments: true };
  execFileSync(program, ['/S', '/currentuser', ...parameters], { ...options, stdio: 'inherit' });
}

const remove = (file: string) => (): void => rmSync(file, { recursive: true });

/** How a deployment tool installs and removes each kind, with no question asked. */
export const INSTALLERS: Readonly<Record<string, Install>> = {
  '.exe'(installer, folder) {
    const target = path.join(folder, productName);
    runNsis(installer, `/D=${target}`);
    return {
      executable: path.join(target, `${productName}.exe`),
      uninstall() {
        // The uninstaller waits for its work only when it is run from a copy.
        const copy = path.join(folder, 'uninstall.exe');
        copyFileSync(path.join(target, `Uninstall ${productName}.exe`), copy);
        runNsis(copy, `_?=${target}`);
      },
    };
  },

  '.msi'(installer) {
    run('msiexec', '/i', installer, '/qn', '/norestart');
    return {
      executable: path.join(process.env.ProgramFiles ?? '', productName, `${productName}.exe`),
      uninstall: () => run('msiexec', '/x', installer, '/qn', '/norestart'),
    };
  },

  '.pkg'(installer) {
    run('sudo', 'installer', '-pkg', installer, '-target', '/');
    return {
      executable: `/Applications/${MAC_EXECUTABLE}`,
      uninstall() {
        run('sudo', 'rm', '-r', `/Applications/${MAC_APP}`);
        run('sudo', 'pkgutil', '--forget', APP_ID);
      },
    };
  },

  '.dmg'(installer, folder) {
    const volume = path.join(folder, 'volume');
    run('hdiutil', 'attach', installer, '-nobrowse', '-mountpoint', volume);
    run('ditto', path.join(volume, MAC_APP), path.join(folder, MAC_APP));
    run('hdiutil', 'detach', volume);
    return {
      executable: path.join(folder, MAC_EXECUTABLE),
      uninstall: remove(path.join(folder, MAC_APP)),
    };
  },

  '.tar.gz'(installer, folder) {
    run('tar', '-xzf', installer, '-C', folder);
    const target = path.join(folder, readdirSync(folder).join());
    return { executable: path.join(target, name), uninstall: remove(target) };
  },

  '.AppImage'(installer, folder) {
    const executable = path.join(folder, `${name}.AppImage`);
    copyFileSync(installer, executable);
    chmodSync(executable, 0o755);
    return { executable, uninstall: remove(executable) };
  },
};
