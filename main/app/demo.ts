import type { Settings } from '../../core/settings/keys.ts';
import { requireSettings, resolveSettings } from '../../core/settings/resolve.ts';
import { startSimulator } from '../../simulator/index.ts';
import { openClient, type ClientDeps } from '../client/client.ts';
import type { DingTalkSignIn } from '../client/types.ts';

/** The ordinary client, pointed at a simulator in this process. */
export async function openDemo(
  deps: Omit<ClientDeps, 'settings'>,
): Promise<{ readonly settings: Settings; readonly client: DingTalkSignIn }> {
  // The port changes at each start. A fixed key and binding keep the demo's accounts valid.
  const simulator = await startSimulator({ signingKey: 'demo' });
  const values = { ...simulator.settings, scope: 'openid' };
  const settings = requireSettings(resolveSettings([{ source: 'options', values }]));
  const client = openClient({ ...deps, settings, binding: 'demo' });
  return {
    settings,
    client: { ...client, close: () => client.close().finally(() => simulator.close()) },
  };
}
