import { startBroker, type BrokerOptions } from '../../broker/index.ts';
import type { Layer } from '../../core/settings/keys.ts';
import { settingsFrom } from './protocol.ts';

/** A quiet broker in this process, on any free port. */
export function startTestBroker(values: Layer['values'], options?: Partial<BrokerOptions>) {
  const defaults = {
    host: '127.0.0.1',
    port: 0,
    rateLimit: 1000,
    dingtalkRate: 20,
    trustProxy: false,
  };
  const settings = settingsFrom(values);
  return startBroker({ ...defaults, settings, log: () => undefined, ...options });
}
