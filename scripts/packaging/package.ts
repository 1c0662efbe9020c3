import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { findElectron } from '../../cli/electron/find.ts';

const builder = createRequire(import.meta.url).resolve('electron-builder/cli.js');

/** electron-builder downloads the official Electron itself, for each processor that it builds for. */
async function electronOptions(): Promise<string[]> {
  const { folder, isOfficial } = await findElectron();
  if (isOfficial) return [];
  const version = readFileSync(path.join(folder, 'version'), 'utf8').trim().replace(/^v/, '');
  return [`--config.electronDist=${folder}`, `--config.electronVersion=${version}`];
}

// CI passes an unset signing secret as an empty one, which electron-builder would try to use.
const env = Object.fromEntries(Object.entries(process.env).filter(([, value]) => value));

const AZURE_OPTIONS = {
  endpoint: 'AZURE_SIGNING_ENDPOINT',
  codeSigningAccountName: 'AZURE_SIGNING_ACCOUNT',
  certificateProfileName: 'AZURE_SIGNING_PROFILE',
  publisherName: 'AZURE_SIGNING_PUBLISHER',
};

/** These are not in electron-builder.yml, because every Windows build would then need Azure. */
function cloudSigning(): string[] {
  const names = Object.values(AZURE_OPTIONS);
  const missing = names.filter((name) => !env[name]);
  if (missing.length === names.length) return [];
  if (missing.length > 0) {
    console.error(`Signing with Azure also needs ${missing.join(', ')}.`);
    process.exit(1);
  }
  return Object.entries(AZURE_OPTIONS).map(
    ([option, name]) => `--config.win.azureSignOptions.${option}=${env[name]}`,
  );
}

/** Any of these makes electron-builder send the packages to Apple. */
const NOTARISING = ['APPLE_ID', 'APPLE_API_KEY', 'APPLE_KEYCHAIN_PROFILE'];

if (NOTARISING.some((name) => env[name]) && !env.CSC_INSTALLER_LINK) {
  console.error(
    'Notarising also needs CSC_INSTALLER_LINK, the Developer ID Installer certificate. ' +
      'Apple refuses an unsigned pkg, and the dmg and the zip would be lost with it.',
  );
  process.exit(1);
}

const options = [...cloudSigning(), ...(await electronOptions())];
const parameters = [builder, ...options, ...process.argv.slice(2)];
process.exitCode = spawnSync(process.execPath, parameters, { stdio: 'inherit', env }).status ?? 1;
