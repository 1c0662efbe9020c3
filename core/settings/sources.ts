import path from 'node:path';
import { readSettingsFile } from './file.ts';
import { ENVIRONMENT_NAMES, SETTING_KEYS, type Layer } from './keys.ts';
import { findMisspeltRestrictions } from './restrictions.ts';

/** Reads the environment and the `--config` file, highest priority first. */
export function readUserLayers(environment: NodeJS.ProcessEnv, configFile?: string): Layer[] {
  const variables = SETTING_KEYS.map((key) => [key, environment[ENVIRONMENT_NAMES[key]]] as const);
  const values = Object.fromEntries(variables);
  const issues = findMisspeltRestrictions(Object.entries(environment));
  const layers: Layer[] = [{ source: 'environment', values, issues }];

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
