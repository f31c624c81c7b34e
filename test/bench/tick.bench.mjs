import { createSimulation } from '../../dist/emulator/index.js';
import { solidsOf } from '../../dist/scenarios/world-model/shapes.js';
import { bareWorld } from './bare-world.mjs';
import { compare, report } from './measure.mjs';

const TICK_MS = 5;
const TICKS_PER_CALL = 40;

/** A hovering drone. Each call runs 200 ms, with the one command that keeps the watchdog quiet. */
function hoveringDrone(demo) {
  const sim = createSimulation();
  let packets = 0;
  sim.drone.on('datagram', () => packets++);
  sim.drone.receive(5554, '\x01');
  sim.drone.receive(5556, `AT*CONFIG=1,"general:navdata_demo","${demo}"\rAT*CTRL=1,5,0\rAT*REF=1,290718208\r`);
  const run = () => {
    sim.drone.receive(5556, 'AT*COMWDG=1\r');
    sim.advance(TICKS_PER_CALL * TICK_MS);
  };
  while (sim.timeMs < 10_000) run();
  const check = () => {
    if (sim.drone.state.flight !== 'hovering' || packets < sim.timeMs / 70)
      throw new Error('The drone left its hover.');
  };
  return { run, check, world: sim.world };
}

const [demo, full] = [hoveringDrone('TRUE'), hoveringDrone('FALSE')];
const bareStep = bareWorld(solidsOf(demo.world));
const bare = () => {
  for (let tick = 0; tick < TICKS_PER_CALL; tick++) bareStep();
};
const callMs = await compare({ bare, demo: demo.run, full: full.run }, { calls: 200, rounds: 10 });
demo.check();
full.check();

const tickUs = (name) => (callMs[name] / TICKS_PER_CALL) * 1000;
for (const [name, atMost] of [
  ['demo', 5],
  ['full', 4],
]) {
  const work = `one tick, ${name} navdata`;
  report({
    work,
    value: tickUs(name),
    unit: 'µs',
    baseline: 'bare cannon-es step',
    baselineValue: tickUs('bare'),
    atMost,
  });
  const perS = (each) => Math.round(1e6 / tickUs(each));
  console.log(
    `    ${perS(name)} ticks/s beside ${perS('bare')} steps/s; ${Math.round((TICK_MS * 1000) / tickUs(name))}x real time`,
  );
}
