import { afterEach, beforeEach, expect, test } from 'vitest';
import { startSimulator, type Simulator } from '../../simulator/index.ts';
import { startTestBroker } from '../support/broker.ts';
import { apiFor } from '../support/protocol.ts';
import { closedUrl, relay, serve } from '../support/servers.ts';

let simulator: Simulator;
beforeEach(async () => void (simulator = await startSimulator()));
afterEach(() => simulator.close());

/** The first release's broker answers as this one does, less the `terms` route. */
async function prepare(age: 'new' | 'old', onBroker: object, onDesktop: object = {}) {
  const broker = await startTestBroker({ ...simulator.settings, ...onBroker });
  simulator.requests.length = 0; // Leaves out the broker’s own check.
  const front = await serve((incoming, response) => {
    if (age === 'old') incoming.url = incoming.url!.replace('terms', 'absent');
    relay(incoming, response, broker.url);
  });
  const { clientId } = simulator.settings;
  const outcome = await apiFor({ clientId, brokerUrl: front.url, ...onDesktop })
    .prepareSignIn()
    .then(
      ({ scope, corpId }) => ({ scope, corpId }),
      ({ code }) => code,
    );
  await Promise.all([front.close(), broker.close()]);
  expect(simulator.requests).toEqual([]);
  return outcome;
}

test('a desktop takes its organisation from the broker', async () => {
  expect(await prepare('new', { corpId: 'a' }, { scope: 'openid Todo.Read' })).toEqual({
    scope: 'openid corpid Todo.Read',
    corpId: 'a',
  });
});

test('with an old broker that has one, the person is asked for it', async () => {
  expect(await prepare('old', { corpId: 'a' })).toEqual({ scope: 'openid corpid' });
});

test.each(['new', 'old'] as const)(
  'with a broker that is %s, disagreement shows first',
  async (age) => {
    expect(await prepare(age, {})).toEqual({ scope: 'openid' });
    for (const onBroker of [{}, { corpId: 'a' }]) {
      expect(await prepare(age, onBroker, { corpId: 'a' })).toEqual({
        scope: 'openid corpid',
        corpId: 'a',
      });
    }
    expect(await prepare(age, { corpId: 'a' }, { corpId: 'b' })).toBe('broker-disagrees');
    expect(await prepare(age, {}, { clientId: 'other' })).toBe('broker-mismatch');
    expect(await prepare(age, {}, { brokerUrl: await closedUrl() })).toBe('broker-unavailable');
  },
);

test('so does a broker on DingTalk’s other platform', async () => {
  expect(await prepare('new', { apiUrl: 'https://api.dingtalk.io' })).toBe('broker-disagrees');
});
