import { expect, test } from 'vitest';
import { createSimulation } from '../../emulator/index.ts';
import { Pilot, REF } from '../support/pilot.ts';

function play(scenario, options) {
  const simulation = createSimulation();
  const run = simulation.run({ version: 1, ...scenario }, options);
  simulation.advance(2000);
  return run;
}

const NEVER = { wait: { flight: 'hovering' }, precondition: true, because: 'It needs a flight.' };

test('a precondition that runs out of time skips the scenario and its rules', async () => {
  expect(await play({ never: { crashed: true }, steps: [{ ...NEVER, within: '1s' }] }).done).toMatchObject({
    status: 'skipped',
    notApplicable: 'It needs a flight. Waited for { flight: hovering } within 1 s, but flight is landed.',
    rules: [{ status: 'skipped' }],
  });
});

test('"unless" passes its step, leaves out the rest and says so', async () => {
  const steps = [{ wait: '9s', unless: { time: { above: '1s' } } }, { expect: { flight: 'flying' } }];
  expect(await play({ caveat: 'It may be luck.', steps }).done).toMatchObject({
    status: 'passed',
    steps: [{ status: 'passed' }, { status: 'skipped' }],
    caveats: [expect.stringContaining('after step 1 were left out'), 'It may be luck.'],
  });
});

test.each([
  [{ wait: '1s', precondition: true }, /"precondition" belongs to a wait for a condition/],
  [{ battery: 50, unless: { crashed: true } }, /"unless" belongs to a step that waits or expects/],
])('%j is refused', (step, message) => {
  expect(() => play({ steps: [step] })).toThrow(message);
});

test('with "safety", a run is done at its last step, and is still judged when it ends', async () => {
  const pilot = new Pilot();
  const run = pilot.sim.run({ version: 1, safety: ['hangs-in-air'], steps: [{ wait: { flight: 'hovering' } }] });
  pilot.send('REF', REF.fly);
  pilot.sim.advance(10_000);
  expect((await run.done).status).toBe('passed');
  expect(run.finish().failure.message).toContain('hangs-in-air');
});
