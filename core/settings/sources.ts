import path from 'node:path';
import { readSettingsFile } from './file.ts';
import { ENVIRONMENT_NAMES, SETTING_KEYS, type Layer } from './keys.ts';

export const MANAGED_FILE_NAME = 'settings.json';

export interface Sources {
  /** In order of precedence. These need not exist. */
  readonly managedFiles: readonly string[];
  readonly environment: NodeJS.ProcessEnv;
  readonly configFile?: string;
}

export function machineWideFile(platform: NodeJS.Platform, environment: NodeJS.ProcessEnv): string {
  if (platform === 'win32') {
    const programData = environment.ProgramData ?? 'C:\\ProgramData';
    return path.win32.join(programData, 'DingTalk Sign-In', MANAGED_FILE_NAME);
  }
  return platform === 'darwin'
    ? `/Library/Application Support/DingTalk Sign-In/${MANAGED_FILE_NAME}`
    : `/etc/dingtalk-signin/${MANAGED_FILE_NAME}`;
}

/** The layers that outrank the set-up screen, highest first. */
export function readLayers({ managedFiles, environment, configFile }: Sources): Layer[] {
  const layers = managedFiles
    .map((file) => readSettingsFile(file, 'managed'))
    .filter((layer) => layer.issues?.[0]?.reason !== 'file-missing');

  const variables = SETTING_KEYS.map((key) => [key, environment[ENVIRONMENT_NAMES[key]]] as const);
  layers.push({ source: 'environment', values: Object.fromEntries(variables) });

  if (configFile === '') {
    layers.push({ source: 'file', values: {}, issues: [{ reason: 'no-file-named' }] });
  } else if (configFile !== undefined) {
    layers.push(readSettingsFile(path.resolve(configFile), 'file'));
  }
  return layers;
}

/** Finds `--config FILE` or `--config=FILE` among Electron's own switches. */
export function findConfigArgument(argv: readonly string[]): string | undefined {
  const index = argv.findLastIndex((argument) => /^--config(=|$)/.test(argument));
  if (index === -1) return undefined;
  if (argv[index] !== '--config') return argv[index]?.slice('--config='.length);
  const next = argv[index + 1] ?? '';
  return next.startsWith('--') ? '' : next;
}
