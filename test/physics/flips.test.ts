import { Quaternion } from 'cannon-es';
import { describe, expect, test } from 'vitest';
import { FLIPS, Flip } from '../../physics/animations/flip.ts';
import { wrapAngle } from '../../physics/maths.ts';
import { box, createFlight, DEG, expectBetween } from './flight.ts';

/** Degrees about the body's forward and left axes. */
const TURNS = { flipAhead: [0, 360], flipBehind: [0, -360], flipLeft: [-360, 0], flipRight: [360, 0] };
const SEEDS = [1, 2, 3, 4, 5];

function hover({ hull = 'indoor', ...options }) {
  const flight = createFlight({ noise: 1, ...options });
  flight.drone.hull = flight.autopilot.assumedHull = hull;
  return flight.hover();
}

/** Flips, and adds up the true rotation in the body's axes. */
function flip({ drone, autopilot, position, until }, name) {
  const startM = position.z;
  const course = { rollDeg: 0, pitchDeg: 0, highestM: 0, lowestM: 0, fallM: 0, overturnedS: 0 };
  const last = new Quaternion().copy(drone.pose.rotation);
  autopilot.perform(new Flip(FLIPS[name]));
  const tookS = until(() => {
    const step = last.conjugate().mult(drone.pose.rotation);
    last.copy(drone.pose.rotation);
    course.rollDeg += (2 * step.x) / DEG;
    course.pitchDeg += (2 * step.y) / DEG;
    course.highestM = Math.max(course.highestM, position.z - startM);
    course.lowestM = Math.min(course.lowestM, position.z - startM);
    course.fallM = Math.max(course.fallM, startM + course.highestM - position.z);
    if (last.x ** 2 + last.y ** 2 > 0.5) course.overturnedS += 0.005;
    return autopilot.mode !== 'performing';
  });
  return { ...course, tookS };
}

describe.each(['indoor', 'outdoor'])('with the %s hull', (hull) => {
  describe.each(Object.entries(TURNS))('%s', (name, [rollDeg, pitchDeg]) => {
    test.each([
      { from: 'a hover', pitch: 0, tiltDeg: 12, slackDeg: 20 },
      // In flight it is tilted before and after, and by different amounts.
      { from: 'forward flight', pitch: -1, tiltDeg: 12, slackDeg: 45 },
      { from: 'top speed outdoors', pitch: -1, tiltDeg: 20, slackDeg: 45 },
    ])('goes round once from $from, loses height and recovers', ({ pitch, tiltDeg, slackDeg }) => {
      for (const seed of SEEDS) {
        const flight = hover({ hull, seed, yawRad: seed });
        flight.autopilot.limits.tiltRad = tiltDeg * DEG;
        flight.push({ steer: pitch !== 0, pitch });
        flight.run(pitch === 0 ? 0.5 : 4);
        const [startM, startRad] = [flight.feetM(), flight.drone.attitude.yawRad];
        const course = flip(flight, name);
        expectBetween(course.rollDeg - rollDeg, -slackDeg, slackDeg);
        expectBetween(course.pitchDeg - pitchDeg, -slackDeg, slackDeg);
        expectBetween(course.overturnedS, 0.1, 0.3);
        expectBetween(course.tookS, 0.7, 3);
        expectBetween(course.highestM, 0.2, 0.7);
        expect(course.fallM).toBeGreaterThan(0.3);
        // The firmware allows a flip from 0.6 m.
        expect(course.lowestM).toBeGreaterThan(-0.45);
        flight.push({});
        flight.until('holding');
        flight.run(1);
        expectBetween(flight.feetM() - startM, -0.12, 0.12);
        expectBetween(wrapAngle(flight.drone.attitude.yawRad - startRad) / DEG, -10, 10);
        if (pitch === 0) expect(Math.hypot(flight.position.x, flight.position.y)).toBeLessThan(0.8);
      }
    });
  });
});

test('a ceiling that is in the way is hit, and the flip still ends', () => {
  const free = flip(hover({}), 'flipLeft');
  const flight = hover({ solids: [box([0, 0, 1.55], [20, 20, 1])] });
  const cramped = flip(flight, 'flipLeft');
  expect(cramped.highestM).toBeLessThan(free.highestM - 0.05);
  expect(cramped.tookS).toBeLessThan(3.4);
  expect(flight.position.z).toBeLessThan(1.05);
});
