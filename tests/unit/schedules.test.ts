import fc from 'fast-check';
import { afterEach, expect, test, vi } from 'vitest';
import { FakeDingTalk, HARMLESS_FAULTS, ownerOf, startRun } from '../support/fake-dingtalk.ts';
import { FakeFile, plainText } from '../support/fake-storage.ts';
import { PROFILE_PATH } from '../support/protocol.ts';

const SCHEDULES = 1000;
const USERS = ['lin', 'chen', 'wang'];
const MINUTE = 60_000;

/** Who should be signed in. */
type Model = Set<string>;

class World {
  readonly server = new FakeDingTalk();
  readonly file = new FakeFile();
  /** Access tokens that a caller was given while a healthy disk did not hold them. */
  readonly handedOutUnsaved: string[] = [];
  run!: Awaited<ReturnType<typeof startRun>>;

  async start() {
    this.run = await startRun(this.server, this.file);
  }

  find(user: string) {
    return this.run.accounts.list().find(({ profile }) => profile?.unionId === user);
  }

  async signIn(user: string) {
    this.server.fault = undefined;
    await finish(this.run.accounts.add(user, new AbortController().signal));
  }

  /** A write that fails to the very end is a loss of its own, which the user is told about. */
  async restart(how: 'quit' | 'kill') {
    this.file.isWritable = true;
    if (how === 'quit') await finish(this.run.accounts.close());
    await finish(this.run.kill());
    await this.start();
  }

  check(model: Model) {
    expect(this.server.spentTwice).toEqual([]);
    expect(this.handedOutUnsaved).toEqual([]);
    const accounts = this.run.accounts.list();
    expect(accounts.map(({ profile }) => profile?.unionId).sort()).toEqual([...model].sort());
    for (const { status, profile } of accounts) {
      if (status === 'signed-in') continue;
      expect([...this.server.unanswered].map(ownerOf)).toContain(profile?.unionId);
    }
  }
}

async function finish(promise: Promise<unknown>) {
  let isOver = false;
  const watched = promise.finally(() => (isOver = true));
  while (!isOver) await vi.advanceTimersByTimeAsync(20);
  await watched;
}

function step<Value>(
  name: string,
  values: fc.Arbitrary<Value>,
  act: (world: World, value: Value, model: Model) => unknown,
) {
  return values.map((value): fc.AsyncCommand<Model, World> => ({
    check: () => true,
    async run(model, world) {
      await act(world, value, model);
      world.check(model);
    },
    toString: () => `${name}(${value})`,
  }));
}

const user = fc.constantFrom(...USERS);
const ignore = () => undefined;

// Calls are not awaited, so that the steps after them happen while they are in flight.
const STEPS = [
  step('getAccessToken', user, (world, name) => {
    const { accounts, vault } = world.run;
    accounts.getAccessToken(world.find(name)?.id ?? '').then((token) => {
      const isSaved = plainText(world.file).includes(token) || vault.status === 'write-failed';
      if (!isSaved && accounts === world.run.accounts) world.handedOutUnsaved.push(token);
    }, ignore);
  }),
  step('request', user, (world, name) => {
    world.run.accounts.request(world.find(name)?.id ?? '', { path: PROFILE_PATH }).catch(ignore);
  }),
  step('wait', fc.constantFrom(1, 40, 101, 3000, 10 * MINUTE), (_world, milliseconds) =>
    vi.advanceTimersByTimeAsync(milliseconds),
  ),
  step('jumpMinutes', fc.integer({ min: -60, max: 600 }), (_world, minutes) =>
    vi.setSystemTime(Date.now() + minutes * MINUTE),
  ),
  step('wake', fc.constant(''), (world) => {
    world.run.accounts.recheck();
    return vi.advanceTimersByTimeAsync(1);
  }),
  step('fault', fc.constantFrom(...HARMLESS_FAULTS, 'lose-reply' as const), (world, fault) => {
    world.server.fault = fault;
  }),
  step('heal', fc.constant(''), (world) => (world.server.fault = undefined)),
  step('diskWorks', fc.boolean(), (world, works) => (world.file.isWritable = works)),
  step('revokeAccessTokens', fc.constant(''), (world) => world.server.accessTokens.clear()),
  step('restart', fc.constantFrom('quit', 'kill' as const), (world, how) => world.restart(how)),
  step('signIn', user, (world, name, model) => {
    model.add(name);
    return world.signIn(name);
  }),
  step('signOut', user, (world, name, model) => {
    model.delete(name);
    void world.run.accounts.remove(world.find(name)?.id ?? '');
  }),
];

afterEach(() => void vi.useRealTimers());

test(`in ${SCHEDULES} schedules no token is spent twice, and only a lost reply loses an account`, async () => {
  const seen = { refreshes: 0, survivors: 0, losses: 0 };
  const schedules = fc.commands(STEPS, { maxCommands: 60, size: 'max' });
  const jitters = fc.double({ min: 0, max: 0.999, noNaN: true });

  const property = fc.asyncProperty(schedules, jitters, async (steps, jitter) => {
    vi.useRealTimers().useFakeTimers({ now: 1e12 });
    vi.spyOn(Math, 'random').mockReturnValue(jitter);
    const [world, model] = [new World(), new Set(USERS)];
    world.server.lifetimeSeconds = 600;
    await world.start();
    for (const name of USERS) await world.signIn(name);
    await fc.asyncModelRun(() => ({ model, real: world }), steps);

    // Whatever is still signed in must survive a restart and a refresh.
    world.server.fault = undefined;
    await world.restart('quit');
    await vi.advanceTimersByTimeAsync(10 * MINUTE);
    world.check(model);
    seen.refreshes += world.server.refreshes.length;
    for (const { status } of world.run.accounts.list()) {
      seen[status === 'signed-in' ? 'survivors' : 'losses']++;
    }
  });
  await fc.assert(property, { numRuns: SCHEDULES });

  // The schedules would prove little if they never reached the hard cases.
  expect(seen.refreshes).toBeGreaterThan(5 * SCHEDULES);
  expect(seen.survivors).toBeGreaterThan(SCHEDULES);
  expect(seen.losses).toBeGreaterThan(SCHEDULES / 20);
}, 300_000);
