// The search runs nothing itself, so here it flies a client on simulated time, with no process and no socket.

import { describe, expect, test } from 'vitest';
import { coverageOf } from '../../emulator/check/report.ts';
import { createSimulation } from '../../emulator/index.ts';
import { SAFETY_RULES } from '../../scenarios/safety/rules.ts';
import { ADVICE_RULES, DRIFTS_IN_WIND } from '../../scenarios/search/advice.ts';
import { FAULT_KINDS } from '../../scenarios/search/fault-kinds.ts';
import { AVOIDABLE_CRASH, MISSION_FAILED } from '../../scenarios/search/judge.ts';
import { planTrials } from '../../scenarios/search/plan.ts';
import { Search } from '../../scenarios/search/search.ts';
import { TWIN_RULES } from '../../scenarios/search/twin-rules.ts';
import { code, expectGenerated, list } from '../support/generated-docs.ts';
import { PERIOD_MS, start } from './planted-client.cjs';

function fly(scenario, bug) {
  const simulation = createSimulation({ scenario });
  const { drone, scenario: run } = simulation;
  let exit = null;
  const client = start(
    { send: (port, text) => drone.receive(port, text), exit: () => (exit = 'exited'), nowMs: () => simulation.timeMs },
    bug,
  );
  drone.on('datagram', ({ data }) => {
    try {
      if (!exit) client.receive(data);
    } catch {
      exit = 'failed';
    }
  });
  const isOver = () => run.hasReachedUntil || run.result.status === 'failed';
  while (!exit && !(simulation.timeMs % 300 === 0 && isOver())) {
    client.tick();
    simulation.advance(PERIOD_MS);
  }
  if (exit) run.noteClientExit(exit);
  while (!isOver() && ['takingOff', 'landing'].includes(drone.state.flight)) simulation.advance(50);
  const { failure, rules } = run.finish();
  const kind = rules.some(({ status }) => status === 'failed') ? 'rule' : 'step';
  return { log: run.flightLog, failure: failure && { ...failure, kind }, wasCutShort: false };
}

async function search(bug, { trials = 3, faults = ['lost link'], crashesAfterTakeover = () => true, ...options } = {}) {
  const flier = { fly: async (scenario) => fly(scenario, bug), crashesAfterTakeover };
  const defaults = { mission: { world: 'room' }, canRepeat: true, seed: 1, shard: { index: 0, count: 1 }, allowed: [] };
  const searching = new Search(flier, {
    ...defaults,
    hasCompass: true,
    kinds: FAULT_KINDS.filter(({ name }) => faults === 'all' || faults.includes(name)),
    trialsFor: () => trials,
    ...options,
  });
  expect(await searching.learn()).toBeUndefined();
  await searching.strike();
  const problems = [...searching.found.values()].filter(({ violation }) => violation.level === 'problem');
  return Object.assign(searching, { problems, codes: problems.map(({ violation }) => violation.code) });
}

// It flies over 150 times, which takes a busy machine longer than the usual limit.
test('a careful client has no problem under any fault, or pair of faults', { timeout: 400_000 }, async () => {
  const { codes, outcomes, baseline } = await search(undefined, { trials: 140, faults: 'all' });
  expect(codes).toEqual([]);
  expect(baseline.repeats).toBe(true);
  expect(outcomes.filter(({ trial }) => trial.length === 2).length).toBeGreaterThan(10);
});

test('a fault that struck only on the ground is not counted as handled', async () => {
  const searched = await search(undefined, { trials: 2, faults: ['emergency'] });
  expect(coverageOf(searched).handles).toEqual(['emergency']);
  searched.outcomes.shift();
  const { handles, notJudged } = coverageOf(searched);
  expect([handles, notJudged[1]]).toEqual([[], expect.stringMatching(/^Tried only before take-off: emergency/)]);
});

test.each([
  ['ignores the battery', 'ignores-low-battery', 'low battery'],
  ['ignores emergencies', 'ignores-emergency', 'emergency'],
  ['skips the checksum', 'trusts-damaged-navdata', 'damaged navdata'],
  ['takes old packets', 'trusts-stale-navdata', 'stale navdata'],
  ['drops unknown options', 'trips-on-unknown-option', 'unknown options'],
  ['holds the ground heading', 'trusts-ground-heading', 'heading jump'],
  ['aims by the ground heading', 'trusts-ground-heading', 'heading jump'],
  ['reads past the end', 'dies-in-air', 'short packets'],
  ['steers blind', 'flies-blind', 'lost navdata'],
  ['wakes once', 'navdata-not-resumed', 'lost link'],
  ['waits for ever', 'stuck-on-ground', 'lost ACK'],
  ['cuts the motors', 'cuts-motors', 'lost navdata'],
  ['leaves at once', 'exits-in-air', 'lost landing'],
])('a client that %s is told %s, by a scenario that passes once it is mended', async (bug, code, fault) => {
  const { problems, codes } = await search(bug, { faults: [fault] });
  expect(codes).toContain(code);
  const { scenario } = problems[codes.indexOf(code)];
  expect(fly(scenario, bug).failure).toBeDefined();
  expect(fly(scenario).failure).toBeUndefined();
});

test('clearing an emergency from before the flight, and taking off at once, is not taking off again', () => {
  const steps = [{ emergency: 'cutout' }];
  const simulation = createSimulation({
    scenario: { version: 1, safety: ['takes-off-again'], steps, until: { time: { above: '1s' } } },
  });
  simulation.advance(10);
  simulation.drone.receive(5556, 'AT*REF=1,290717952\r');
  simulation.advance(10);
  simulation.drone.receive(5556, 'AT*REF=2,290718208\r');
  simulation.advance(1000);
  expect(simulation.scenario.flightLog.samples[0].flight).toBe('takingOff');
  expect(simulation.scenario.finish().failure).toBeUndefined();
});

test('resetting the watchdog because of a damaged packet is only advice', async () => {
  const { codes, found } = await search('resets the watchdog unchecked', { faults: ['damaged navdata'] });
  expect(codes).toEqual([]);
  expect(found.get('trusts-damaged-navdata').violation.level).toBe('advice');
});

test('a problem is reported once, with its fault made as short as still shows it', async () => {
  const { problems, outcomes } = await search('cuts the motors', { trials: 4, faults: ['lost navdata'] });
  expect(outcomes.filter(({ code }) => code === 'cuts-motors').length).toBe(2);
  expect(problems).toHaveLength(1);
  // It gives up after 1.5 s without navdata. The fault began as 4 s, and 1 s is too short.
  expect(problems[0].trial).toMatchObject([{ amount: { durationMs: 2000 } }]);
});

test('a crash is blamed on the client only if a takeover avoids it, and the last moment for one is found', async () => {
  const unavoidable = await search('hits the wall', { trials: 0 });
  expect(unavoidable.codes).not.toContain('avoidable-crash');
  const { found } = await search('hits the wall', {
    trials: 0,
    crashesAfterTakeover: (_, takeoverMs) => takeoverMs > 8440,
  });
  expect(found.get('avoidable-crash').violation.cause).toContain('A hover as late as 8.4 s would have saved it.');
});

test("the mission's rules hold under faults, and its steps only without them", async () => {
  const steps = [{ expect: { altitude: { above: 0.9 }, flight: 'flying' }, within: '12s' }];
  expect((await search(undefined, { mission: { steps } })).codes).toEqual([]);
  const missed = await search(undefined, {
    trials: 0,
    mission: { steps: [{ expect: { altitude: { above: 2 } }, within: '20s' }] },
  });
  expect(missed.codes).toEqual(['mission-failed']);
  const { problems } = await search(undefined, { mission: { steps, never: { link: 'lost' } } });
  expect(problems).toMatchObject([{ violation: { code: 'mission-failed' }, trial: [{ kind: { name: 'lost link' } }] }]);
});

test('without a client that repeats, twins are not compared, and say so', async () => {
  const { codes, outcomes } = await search('skips the checksum', { canRepeat: false, faults: ['damaged navdata'] });
  expect(codes).toEqual([]);
  expect(outcomes.find(({ trial }) => trial[0].kind.name === 'damaged navdata').isConclusive).toBe(false);
});

describe('the plan', async () => {
  const { baseline } = await search(undefined, { trials: 0 });
  const plan = (count, seed = 1) => planTrials(FAULT_KINDS, baseline.moments, count, seed);
  const names = (trials) =>
    trials.map((trial) => trial.map(({ kind, moment }) => `${kind.name} ${moment.timeMs}`).join());

  test('has the phases of the flight', () => {
    const phases = baseline.moments.filter(({ isChange }) => isChange).map(({ phase }) => phase);
    expect(phases).toEqual(
      expect.arrayContaining(['connecting', 'configuring', 'taking off', 'hovering', 'flying forward', 'landing']),
    );
  });

  test('tries every kind of fault before any twice, and changes of phase before the rest', () => {
    expect(plan(FAULT_KINDS.length).map(([{ kind }]) => kind)).toEqual(FAULT_KINDS);
    const isChange = plan(300).map((trial) => trial.length === 1 && trial[0].moment.isChange);
    expect(isChange.lastIndexOf(true)).toBe(isChange.indexOf(false) - 1);
  });

  test('picks its pairs by the seed', () => {
    expect(names(plan(300, 5))).toEqual(names(plan(300, 5)));
    expect(names(plan(300, 5))).not.toEqual(names(plan(300, 6)));
  });

  test('is split over shards with nothing left out or flown twice', async () => {
    const shards = await Promise.all(
      [0, 1, 2].map((index) => search(undefined, { trials: 6, shard: { index, count: 3 } })),
    );
    const whole = await search(undefined, { trials: 6 });
    const flown = (searches) => names(searches.flatMap(({ outcomes }) => outcomes.map(({ trial }) => trial))).sort();
    expect(flown(shards)).toEqual(flown([whole]));
  });
});

test('the manual lists every rule and every kind of fault', async () => {
  const rules = {
    ...SAFETY_RULES,
    ...TWIN_RULES,
    ...Object.fromEntries([AVOIDABLE_CRASH, MISSION_FAILED].map((rule) => [rule.code, rule])),
  };
  const listOf = (each) =>
    list(Object.entries(each).map(([name, { title, cure }]) => `**${code(name)}**: ${title} ${cure}`));
  await expectGenerated('reference/problems.md', {
    problems: listOf(rules),
    advice: listOf({ ...ADVICE_RULES, [DRIFTS_IN_WIND.code]: DRIFTS_IN_WIND }),
    faults: `\`check\` tries these faults: ${FAULT_KINDS.map(({ name }) => name).join(', ')}.`,
  });
});
