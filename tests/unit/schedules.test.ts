import fc from 'fast-check';
import { afterEach, expect, test, vi } from 'vitest';
import { FakeDingTalk, HARMLESS_FAULTS, ownerOf, startRun } from '../support/fake-dingtalk.ts';
import { FakeFile, plainText } from '../support/fake-storage.ts';
import { PROFILE_PATH } from '../support/protocol.ts';

const SCHEDULES = 1000;
const USERS = ['lin', 'chen', 'wang'];
const MINUTE = 60_000;

/** Who should be signed in, with every id that each has been given since they last signed out. */
type Model = Map<string, string[]>;

class World {
  readonly server = new FakeDingTalk();
  readonly file = new FakeFile();
  /** Access tokens that a caller was given while a healthy disk did not hold them. */
  readonly handedOutUnsaved: string[] = [];
  run!: Awaited<ReturnType<typeof startRun>>;

  async start() {
    this.run = await startRun(this.server, this.file);
  }

  /** Ids that were handed out, and were later unknown or named someone else. */
  readonly brokenIds: string[] = [];

  async signIn(user: string, model: Model, profileFails = false) {
    this.server.fault = undefined;
    this.server.isProfileDown = profileFails;
    const { id } = await finish(this.run.accounts.add(user, new AbortController().signal));
    this.server.isProfileDown = false;
    model.set(user, [...(model.get(user) ?? []), id]);
  }

  /** A write that fails to the very end is a loss of its own, which the user is told about. */
  async restart(how: 'close' | 'quit' | 'kill') {
    const { accounts, kill } = this.run;
    const { unanswered, refreshes, fault } = this.server;
    const unansweredBefore = new Set(unanswered);
    this.file.isWritable = true;
    if (how === 'close') await finish(accounts.close());
    if (how === 'quit') await finish(Promise.allSettled(accounts.prepareToQuit()));
    if (how !== 'kill') {
      expect(this.server.refreshes).toHaveLength(refreshes.length);
      if (!fault) expect([...unanswered].filter((each) => !unansweredBefore.has(each))).toEqual([]);
    }
    await finish(kill());
    await this.start();
  }

  check(model: Model) {
    expect(this.server.spentTwice).toEqual([]);
    expect(this.handedOutUnsaved).toEqual([]);
    expect(this.brokenIds).toEqual([]);
    const accounts = this.run.accounts.list().map(({ id, status, profile }) => ({
      status,
      user: profile?.unionId ?? [...model].find(([, ids]) => ids.includes(id))?.[0],
      hasProfile: profile !== undefined,
    }));
    expect(new Set(accounts.map(({ user }) => user))).toEqual(new Set(model.keys()));
    const known = accounts.filter(({ hasProfile }) => hasProfile).map(({ user }) => user);
    expect(new Set(known).size).toBe(known.length);
    for (const { status, user } of accounts) {
      if (status !== 'signed-in') expect([...this.server.unanswered].map(ownerOf)).toContain(user);
    }
  }
}

async function finish<Result>(promise: Promise<Result>) {
  let isOver = false;
  const watched = promise.finally(() => (isOver = true));
  while (!isOver) await vi.advanceTimersByTimeAsync(20);
  return watched;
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
  step('getAccessToken', fc.tuple(user, fc.nat()), (world, [name, pick], model) => {
    const { accounts, vault } = world.run;
    const ids = model.get(name);
    if (!ids) return;
    const id = ids[pick % ids.length];
    const isKnown = () => accounts.request(id, undefined as never).catch(({ code }) => code);
    accounts.getAccessToken(id).then(
      (token) => {
        const isSaved = plainText(world.file).includes(token) || vault.status === 'write-failed';
        if (!isSaved && accounts === world.run.accounts) world.handedOutUnsaved.push(token);
        if (ownerOf(token) !== name) world.brokenIds.push(id);
      },
      async ({ code }) => {
        // A sign-in that replaces the account can end a call in flight, but the id must live on.
        if (code !== 'unknown-account' || model.get(name) !== ids) return;
        if ((await isKnown()) === 'unknown-account' && model.get(name) === ids)
          world.brokenIds.push(id);
      },
    );
  }),
  step('request', user, (world, name, model) => {
    world.run.accounts.request(model.get(name)?.[0] ?? '', { path: PROFILE_PATH }).catch(ignore);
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
  step('restart', fc.constantFrom('close', 'quit', 'kill' as const), (world, how) =>
    world.restart(how),
  ),
  step('wakeAndQuitAfter', fc.nat(250), async (world, milliseconds) => {
    vi.setSystemTime(Date.now() + 60 * MINUTE);
    world.run.accounts.recheck();
    await vi.advanceTimersByTimeAsync(milliseconds);
    await world.restart('quit');
  }),
  step('signIn', fc.tuple(user, fc.boolean()), (world, [name, profileFails], model) =>
    world.signIn(name, model, profileFails),
  ),
  step('signOut', user, (world, name, model) => {
    for (const id of model.get(name) ?? []) void world.run.accounts.remove(id);
    model.delete(name);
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
    const [world, model] = [new World(), new Map() as Model];
    world.server.lifetimeSeconds = 600;
    await world.start();
    for (const name of USERS) await world.signIn(name, model);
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
