import { ENVIRONMENT_NAMES, SETTING_KEYS, type SettingKey } from '../core/settings/keys.ts';
import { requireSettings, resolveSettings, type Resolution } from '../core/settings/resolve.ts';
import { machineWideFile, readLayers } from '../core/settings/sources.ts';

/** The settings as the app would see them, less its resources and its set-up screen. */
export function resolveAsApp(configFile: string | undefined): Resolution {
  const managedFiles = [machineWideFile(process.platform, process.env)];
  return resolveSettings(readLayers({ managedFiles, environment: process.env, configFile }));
}

/** Prints what could be read even when something could not, and then fails with the reason. */
export function printConfig({ config }: { readonly config?: string }): void {
  const resolution = resolveAsApp(config);
  const rows = SETTING_KEYS.map((key) => ({ key, value: showValue(resolution, key) }));
  const width = Math.max(...rows.map(({ value }) => value.length));
  for (const { key, value } of rows) {
    const line = `${key.padEnd(16)} ${value.padEnd(width)}  ${showSource(resolution, key)}`;
    console.log(line.trimEnd());
  }
  requireSettings(resolution);
}

function showValue({ values, origins, issues }: Resolution, key: SettingKey): string {
  if (origins[key] && issues.some((issue) => issue.key === key)) return '(not valid)';
  if (values[key] === undefined) return '(not set)';
  return key === 'clientSecret' ? '(hidden)' : String(values[key]);
}

function showSource({ values, origins }: Resolution, key: SettingKey): string {
  const layer = origins[key];
  if (!layer) return values[key] === undefined ? '' : 'default';
  return `${layer.source} ${layer.file ?? ENVIRONMENT_NAMES[key]}`;
}
