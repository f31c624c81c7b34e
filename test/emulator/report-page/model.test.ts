// What the page works out from a trace. None of it needs a browser.
import { describe, expect, test } from 'vitest';
import { headingOf } from '../../../emulator/report-page/check/heading.ts';
import { answerOf } from '../../../emulator/report-page/model/answer.ts';
import { lanesOf } from '../../../emulator/report-page/model/lanes.ts';
import { commandParting, pathPartingMs } from '../../../emulator/report-page/model/parting.ts';
import { QUANTITIES } from '../../../emulator/report-page/model/quantities.ts';
import { poseAt } from '../../../emulator/report-page/model/samples.ts';
import { checkOf, reportOf } from '../../../scenarios/reports/report.ts';
import { REF } from '../../support/pilot.ts';
import { hoverUntil9s, traceOf } from './flights.ts';

describe('the answer', () => {
  const quiet = traceOf((pilot) => pilot.connect().run(900));
  const warned = traceOf((pilot) => pilot.connect().run(300).send('PCMD', 1, '0.5', 0, 0, 0).run(600));
  const verdict = (parts) => reportOf({ startedAt: '', checks: [checkOf('rule', 'it stays up')], ...parts });

  test.each([
    ['Passed', { verdict: verdict() }, /^1 check passed/],
    ['Not applicable', { verdict: verdict({ notApplicable: 'It reads no video.' }) }, /^It reads no video/],
    ['No verdict', {}, /no crash and no warning/],
    ['Flight so far', { ending: 'running' }, /still going at 1\.0 s/],
    ['Cut short', { ending: 'cut' }, /stops at 1\.0 s/],
    ['Simulated again', { source: 'simulated' }, /version 1 recording/],
  ])('is headed "%s"', (badge, changes, sentence) => {
    const answer = answerOf({ ...quiet, ...changes });
    expect(answer).toMatchObject({ badge, points: [] });
    expect(answer.sentences.join(' ')).toMatch(sentence);
  });

  test('leads with a warning if nothing has failed', () => {
    const { title, points } = answerOf(warned);
    expect(title).toBe('A run of 1.0 s, with 1 warning');
    expect(points).toMatchObject([{ tone: 'warn', timeMs: 410, cure: expect.stringMatching(/\w/) }]);
  });

  test('places a broken safety rule at its breach, and not at the end of the run that judged it', () => {
    let rules = [];
    const flight = traceOf((pilot) => {
      const run = pilot.sim.run({ version: 1, safety: ['cuts-motors'], steps: [{ wait: '20s' }] });
      hoverUntil9s(pilot).toggleEmergency().run(3000);
      run.finish();
      ({ rules } = run.result);
    });
    const checks = rules.map((rule) => ({ kind: 'rule', ...rule }));
    expect(checks[0].failure.timeMs).toBe(12_000);
    const [point] = answerOf({ ...flight, verdict: verdict({ checks }) }).points;
    expect(point.timeMs).toBeCloseTo(9000, -2);
    expect(point.cause).not.toContain('cuts-motors');
    expect(point.cure).toMatch(/^Land instead.*by itself\.$/);
  });
});

test.each([
  ['good', 'Checked', false, [], ''],
  ['good', 'Checked', false, ['advice', 'allowed'], ', but 1 piece of advice'],
  ['warn', 'Interrupted', true, [], ''],
  ['bad', 'Failed', true, ['problem', 'advice'], ''],
])('a check is headed as %s and "%s" if interrupted is %s, with %j', (tone, badge, interrupted, levels, ending) => {
  const remarks = levels.map((level) => ({ level }));
  const check = { headline: 'Headline', flights: 3, interrupted, remarks, baseline: {} };
  expect(headingOf(check)).toEqual({ tone, badge, title: `Headline in 3 flights${ending}` });
});

describe('beside the flight without faults', () => {
  const mission = (atFault) =>
    traceOf((pilot) => {
      atFault(hoverUntil9s(pilot).move({ pitch: -0.25 }).run(600));
      pilot.run(12_000 - pilot.sim.timeMs);
    });
  const baseline = mission(() => {});

  test('commands that are lost are still the same commands', () => {
    const flight = mission(({ drone }) => drone.apply({ link: { loss: '50%' } }));
    expect(flight.drones[0].commands.filter(({ fate }) => fate === 'lost').length).toBeGreaterThan(10);
    expect(commandParting(flight, baseline)).toBeUndefined();
  });

  test('a reaction is found, and the paths part after it', () => {
    const flight = mission((pilot) => Object.assign(pilot.run(300), { ref: REF.land }));
    expect(commandParting(flight, baseline)).toEqual({ timeMs: 9900, difference: 'It sends REF land.' });
    expect(pathPartingMs(flight, baseline)).toBeGreaterThan(9900);
    expect(pathPartingMs(baseline, baseline)).toBeUndefined();
  });

  test('a client that falls silent differs from then on', () => {
    const flight = mission(({ sim }) => sim.advance(2400));
    expect(commandParting(flight, baseline)).toEqual({ timeMs: 9570, difference: 'It stops sending REF fly.' });
  });
});

test('the pose and the speeds have the axes and signs of the drone', () => {
  let pose = null;
  const flight = traceOf((pilot) => {
    hoverUntil9s(pilot).move({ yaw: 0.5 }).run(1000).move({ pitch: -0.5, roll: 0.25 }).run(2000);
    ({ pose } = pilot.drone.inspect().appearance);
  });
  const [drone, last] = [flight.drones[0], 12_000 / flight.sampleMs];
  const shown = poseAt(drone, last);
  for (const axis of 'xyz') expect(shown.position[axis]).toBeCloseTo(pose.position[axis], 3);
  for (const axis of 'xyzw') expect(shown.rotation[axis]).toBeCloseTo(pose.rotation[axis], 3);
  expect(drone.truth.yawDeg[last]).toBeGreaterThan(30);
  for (const { truth, navdata } of QUANTITIES.filter(({ unit }) => unit === 'm/s')) {
    expect(truth(drone, last)).toBeGreaterThan(0.4);
    expect(truth(drone, last) / drone.navdata[navdata][last]).toBeCloseTo(1, 0);
  }
});

test('the timeline shows each phase, even one that falls between two samples', () => {
  const flight = traceOf(({ sim, drone }) => {
    sim.advance(105);
    for (let count = 0; count < 16; count++) {
      drone.receive(5556, `AT*REF=${2 * count + 1},${REF.land}\rAT*REF=${2 * count + 2},${REF.land | 0x100}\r`);
      sim.advance(30);
    }
    sim.advance(200);
  });
  const [phases] = lanesOf(flight, flight.drones[0])[0].rows;
  expect(phases.filter(({ kind }) => kind === 'emergency').map(({ fromMs, toMs }) => toMs - fromMs)).toEqual(
    Array(8).fill(30),
  );
});

test('the timeline marks a silence of the client', () => {
  const flight = traceOf((pilot) => {
    pilot.run(1000).sim.advance(3000);
    pilot.run(500);
  });
  expect(lanesOf(flight, flight.drones[0]).find(({ name }) => name === 'Link').rows).toMatchObject([
    [
      { label: 'No commands', fromMs: 1250 },
      { label: 'Link lost', fromMs: 3000, toMs: 4050 },
    ],
  ]);
});

test('faults that overlap get rows of their own, and thousands are thinned out', () => {
  const faultRows = (fly) => {
    const flight = traceOf(fly);
    return lanesOf(flight, flight.drones[0]).find(({ name }) => name === 'Faults').rows;
  };
  const overlapping = faultRows(({ drone, sim }) => {
    drone.apply({ withholdAck: true, for: '200ms' });
    sim.advance(100);
    drone.apply({ battery: 50 });
    sim.advance(400);
  });
  expect(overlapping).toMatchObject([[{ fromMs: 0, toMs: 200 }], [{ fromMs: 100, toMs: 500, label: 'battery: 50' }]]);
  const [many] = faultRows(({ drone, sim }) => {
    for (let count = 0; count < 2000; count++) {
      drone.apply({ withholdAck: true, for: '5ms' });
      sim.advance(10);
    }
  });
  expect(many).toHaveLength(600);
});
