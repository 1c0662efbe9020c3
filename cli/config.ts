import { readMachineLayers } from '../core/policy/machine.ts';
import { printable } from '../core/problems/problem.ts';
import { MANAGED_KEYS, type ManagedKey } from '../core/settings/keys.ts';
import {
  locate,
  requireSettings,
  resolveWithUpdates,
  type FullResolution,
} from '../core/settings/resolve.ts';
import { listUnusedVariables, readUserLayers } from '../core/settings/sources.ts';

/** Resolves the settings as the app does, without the installer's and the set-up screen's. */
export async function resolveAsApp(
  configFile: string | undefined,
): Promise<FullResolution & { readonly unusedVariables: string[] }> {
  const layers = [...(await readMachineLayers()), ...readUserLayers(process.env, configFile)];
  return { ...resolveWithUpdates(layers), unusedVariables: listUnusedVariables(layers) };
}

/** Prints the settings that could be read. If any could not, it then throws the reason. */
export async function printConfig({ config }: { readonly config?: string }): Promise<void> {
  const resolution = await resolveAsApp(config);
  const rows = MANAGED_KEYS.map((key) => ({ key, value: showValue(resolution, key) }));
  const width = Math.max(...rows.map(({ value }) => value.length));
  for (const { key, value } of rows) {
    const line = `${key.padEnd(16)} ${value.padEnd(width)}  ${showSource(resolution, key)}`;
    console.log(printable(line.trimEnd()));
  }
  requireSettings(resolution);
}

function showValue({ values, origins, issues }: FullResolution, key: ManagedKey): string {
  if (origins[key] && issues.some((issue) => issue.key === key)) return '(not valid)';
  if (values[key] === undefined) return '(not set)';
  return key === 'clientSecret' ? '(hidden)' : String(values[key]);
}

function showSource({ values, origins }: FullResolution, key: ManagedKey): string {
  const layer = origins[key];
  if (!layer) return values[key] === undefined ? '' : 'default';
  return `${layer.source} ${locate(key, layer)}`;
}
