import { expect, test } from 'vitest';
import { node, runExec } from '../emulator/cli/programs.ts';
import { hasVirtualClock, VIRTUAL } from '../support/virtual-clock.ts';

/** Prints the drone's true state at the start, at each corner and at the end. */
const MISSION = `
  const mission = require('ardrone-autonomy').createMission({ ip: process.env.ARDRONE_HOST });
  const states = [];
  const mark = (done) => fetch(process.env.ARDRONE_EMULATOR_URL + '/api/state')
    .then((answer) => answer.json())
    .then((state) => { states.push(state); done(); });
  mission.task(mark).takeoff().zero();
  mission.go({ x: 2, y: 0, z: 0.75, yaw: 0 }).task(mark);
  mission.go({ x: 2, y: 2, z: 1.5, yaw: 0 }).task(mark);
  mission.go({ x: 0, y: 2, z: 1.5, yaw: 90 }).task(mark);
  mission.go({ x: 0, y: 0, z: 1.5, yaw: 90 });
  mission.taskSync(() => mission.control().disable()).land().task(mark);
  mission.run((error) => {
    if (error) throw error;
    console.log(JSON.stringify(states));
    process.exit();
  });`;

// Its gains were tuned on real drones. It differentiates by `Date`, so in real time a stalled machine would upset its flight.
test.skipIf(!hasVirtualClock)(
  'ardrone-autonomy flies a 2 m square with a turn and a climb, and ends where it began',
  async () => {
    const flags = [...VIRTUAL, '--world', 'field', '--simulated-timeout', '60s'];
    const { status, stdout, stderr } = await runExec(node(MISSION), { flags });
    expect(status, stderr).toBe(0);
    const [{ position: start }, ...corners] = JSON.parse(stdout);
    const end = corners.pop();

    // Its y points right, and the world's left.
    const missM = ({ position }, x, y) => Math.hypot(position.x - start.x - x, position.y - start.y + y);
    expect(missM(corners[0], 2, 0)).toBeLessThan(0.4);
    expect(missM(corners[1], 2, 2)).toBeLessThan(0.4);
    expect(missM(corners[2], 0, 2)).toBeLessThan(0.4);
    expect(Math.abs(corners[1].position.z - 1.5)).toBeLessThan(0.15);
    expect(Math.abs(corners[2].attitude.yawRad - Math.PI / 2)).toBeLessThan(0.2);
    expect(end.flight).toBe('landed');
    expect(missM(end, 0, 0)).toBeLessThan(0.4);
  },
);
