import { expect, test } from 'vitest';
import { Pilot, REF } from '../../support/pilot.ts';

/** The bits of the float -1. */
const FULL_AHEAD = -1082130432;

function isBlamed(...commandsAndFaults) {
  const pilot = new Pilot({ world: 'room', hull: 'outdoor', set: { 'control:euler_angle_max': 0.52 } });
  const repeat = (durationMs, commands) => {
    for (let passedMs = 0; passedMs < durationMs && !pilot.drone.state.crashed; passedMs += 30) {
      for (const command of commands) pilot.send(...command);
      pilot.sim.advance(30);
    }
  };
  repeat(8000, [
    ['REF', REF.fly],
    ['PCMD', 0, 0, 0, 0, 0],
  ]);
  for (const fault of commandsAndFaults.filter((each) => !Array.isArray(each))) pilot.drone.apply(fault);
  repeat(8000, commandsAndFaults.filter(Array.isArray));
  expect(pilot.drone.state.crashed).toBe(true);
  return pilot.drone.findings.some(({ code }) => code === 'client-crash');
}

const [CUT, AT_THE_WALL] = [
  ['REF', REF.emergency],
  ['PCMD', 1, 0, FULL_AHEAD, 0, 0],
];

test.each([
  [[CUT], true],
  [[CUT, { link: { blackout: true, direction: 'down' } }], true],
  [[AT_THE_WALL], true],
  [[AT_THE_WALL, { corruptVideo: 50 }], true],
  [[AT_THE_WALL, { wind: { speed: 1 } }], false],
  [[{ emergency: 'user' }], false],
  [[{ motor: { number: 1 } }], false],
  [[{ reboot: true }], false],
  [[{ battery: 0 }], false],
])("after %j, the crash is the client's: %s", (causes, blamed) => {
  expect(isBlamed(...causes)).toBe(blamed);
});
