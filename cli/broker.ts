import type { IdTokens } from '../broker/id-tokens.ts';
import { readMachineLayers } from '../core/policy/machine.ts';
import { printable } from '../core/problems/problem.ts';
import { summarise } from '../core/problems/redact.ts';
import { readSettingsFile } from '../core/settings/file.ts';
import { isOnlyIncomplete, requireSettings, resolveSettings } from '../core/settings/resolve.ts';
import {
  findConfigArgument,
  listUnusedVariables,
  readUserLayers,
} from '../core/settings/sources.ts';
import { parseWebUrl } from '../core/settings/text.ts';
import { messages } from './locale.ts';
import { findRestrictionWarnings } from './restrictions.ts';
import { closeOnSignal } from './signals.ts';

interface BrokerFlags {
  readonly config?: string;
  readonly host: string;
  readonly port: number;
  readonly rateLimit: number;
  readonly dingtalkRate: number;
  readonly trustProxy: boolean;
  readonly signingKey?: readonly string[];
  readonly issuer?: string;
}

export async function serveBroker(allFlags: BrokerFlags): Promise<void> {
  const { config, signingKey, issuer, ...flags } = allFlags;
  const layers = readUserLayers(process.env, config);
  const resolution = resolveSettings(layers);
  if (!resolution.origins.clientSecret && isOnlyIncomplete(resolution)) {
    throw new Error(messages.broker.needsCredentials);
  }
  const settings = requireSettings(resolution);
  const idTokens = await openIdTokens(settings.clientId, signingKey, issuer);

  // These sources are read only to warn about them.
  const configFiles = process.argv.flatMap(
    (_each, at) => findConfigArgument(process.argv.slice(0, at + 1)) || [],
  );
  const otherFiles = [...new Set(configFiles)].filter((file) => file !== config);
  const ignored = [
    ...(await readMachineLayers()),
    ...otherFiles.map((file) => readSettingsFile(file, 'file')),
  ];
  for (const warning of findRestrictionWarnings(settings, [...layers, ...ignored])) {
    console.error(messages.warning(printable(warning)));
  }
  const unused = listUnusedVariables(layers).join(', ');
  if (unused) console.error(messages.warning(messages.broker.unused(printable(unused))));

  const { startBroker } = await import('../broker/index.ts');
  const broker = await startBroker({
    ...flags,
    settings,
    idTokens,
    log: (event, problem) =>
      console.error(new Date().toISOString(), event, problem ? summarise(problem) : ''),
  });
  closeOnSignal(broker);
  console.log(
    `Broker listening on ${broker.url}\n${messages.broker.restrictions(settings.corpId, settings.requireMember)}`,
  );
}

async function openIdTokens(
  clientId: string,
  keyFiles: readonly string[] | undefined,
  issuer: string | undefined,
): Promise<IdTokens | undefined> {
  if (!keyFiles && issuer === undefined) return undefined;
  if (!keyFiles || issuer === undefined) throw new Error(messages.broker.keyNeedsIssuer);
  if (!parseWebUrl(issuer)) throw new Error(messages.broker.issuerNotUrl);
  const { loadIdTokens } = await import('../broker/id-tokens.ts');
  return loadIdTokens({ issuer, clientId, keyFiles });
}
