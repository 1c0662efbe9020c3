import { Pool } from 'undici';
import { startUntil } from '../../scripts/testing/processes.ts';
import { startBrokerProcess } from '../support/processes.ts';
import { median, report } from './measure.ts';

const ROUNDS = 5;
const ROUND_MS = 3000;
const CONNECTIONS = 32;

async function load(url: string) {
  const pool = new Pool(url, { connections: CONNECTIONS });
  const request = {
    method: 'POST',
    path: '/v1/refresh',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify({ clientId: 'bench', refreshToken: 'refresh' }),
  } as const;
  const until = performance.now() + ROUND_MS;
  let [answered, errors] = [0, 0];
  const caller = async () => {
    while (performance.now() < until) {
      const reply = await pool.request(request).catch(() => undefined);
      if ((await reply?.body.text())?.includes('"accessToken"')) answered++;
      else errors++;
    }
  };
  await Promise.all(Array.from({ length: CONNECTIONS }, caller));
  await pool.close();
  return { rate: (answered * 1000) / ROUND_MS, errors };
}

export async function benchBroker() {
  const startBare = (...args: string[]) =>
    startUntil(process.execPath, ['tests/bench/bare-servers.js', ...args], /(http:\S+)\n/);
  const upstream = await startBare();
  const relay = await startBare(upstream.match);
  const settings = { clientId: 'bench', clientSecret: 'bench-secret', apiUrl: upstream.match };
  const broker = await startBrokerProcess(settings, '--rate-limit', '1000000000');

  const rounds = [];
  for (let round = 0; round <= ROUNDS; round++) {
    rounds.push({ relay: await load(relay.match), broker: await load(broker.url) });
  }
  await Promise.all([upstream, relay, broker].map((each) => each.stop()));

  const errors = rounds.reduce((sum, each) => sum + each.broker.errors + each.relay.errors, 0);
  const ours = median(rounds.slice(1).map((each) => each.broker.rate));
  const bare = median(rounds.slice(1).map((each) => each.relay.rate));
  const result = `${(ours / bare).toFixed(2)}× (${ours.toFixed(0)} against ${bare.toFixed(0)} a second), ${errors} errors`;
  const isMet = ours / bare >= 0.5 && errors === 0;
  report('Broker, against a bare relay', result, 'at least 0.5×, no errors', isMet);
}
