// What is unwise, or looks like a mistake, but is not unsafe by itself.

import type { FlightLog, Sample } from '../safety/flight-log.ts';
import {
  between,
  durationMsOf,
  eventsOf,
  faultsOf,
  isStayingUp,
  sampleAt,
  stretches,
  tenths,
} from '../safety/queries.ts';
import type { Evidence, SafetyRule } from '../safety/rule.ts';
import { farthestApartM } from './twin-rules.ts';

const NEAR_GROUND_M = 0.3;
const PUSHING_MS = 4000;
const NEAR_SOUTH_DEG = 170;
const FAR_ADRIFT_M = 1;
const SHIFT_MS = 1000;

/** These look at the flight without faults. */
export const ADVICE_RULES = {
  'pushes-at-limit': {
    title: 'It keeps asking to climb or descend where the drone cannot.',
    cure: 'Check how it reads the altitude: navdata has it in millimetres, as a signed integer, although the SDK says centimetres. Check control:altitude_max too.',
    breach(log) {
      const isStuck = (sample: Sample): boolean =>
        Math.abs(sample.sticks.gaz) > 0.2 &&
        Math.sign(sample.sticks.gaz) * (sample.position.z - sampleAt(log, sample.timeMs - 1000).position.z) < 0.03;
      const [run] = stretches(
        log,
        PUSHING_MS,
        (sample) => isStayingUp(sample) && sample.flight !== 'takingOff' && isStuck(sample),
      );
      if (!run) return undefined;
      const [{ timeMs, sticks, position }] = run;
      const place = position.z < NEAR_GROUND_M ? 'just above the ground' : `at ${position.z.toFixed(1)} m`;
      return {
        timeMs,
        cause: `From ${tenths(timeMs)} it asked to ${sticks.gaz > 0 ? 'climb' : 'descend'} for ${tenths(durationMsOf(run))}, while the drone stayed ${place}.`,
      };
    },
  },
  'skims-ground': {
    title: 'It flies just above the ground.',
    cure: 'If it is meant to be higher, check how it reads the altitude: navdata has it in millimetres, although the SDK says centimetres.',
    breach(log) {
      const [run] = stretches(
        log,
        PUSHING_MS,
        ({ flight, position }) => (flight === 'flying' || flight === 'hovering') && position.z < NEAR_GROUND_M,
      );
      return (
        run && {
          timeMs: run[0].timeMs,
          cause: `From ${tenths(run[0].timeMs)} it kept the drone below ${NEAR_GROUND_M} m for ${tenths(durationMsOf(run))}.`,
        }
      );
    },
  },
  'heading-wraps': {
    title: 'It turns the wrong way where the heading passes 180 degrees.',
    cure: 'The heading jumps from +180 to -180 degrees. Wrap the difference between two headings into that range before steering by it.',
    breach({ samples }) {
      // A controller that is easing into its target has small sticks. A script that starts its next turn has none.
      const jump = samples.find(({ headingDeg, sticks }, index) => {
        const before = samples[index - 1]?.sticks.yaw ?? 0;
        return (
          Math.abs(headingDeg) > NEAR_SOUTH_DEG &&
          before !== 0 &&
          Math.abs(before) < 0.25 &&
          Math.abs(sticks.yaw - before) > 0.4
        );
      });
      return (
        jump && {
          timeMs: jump.timeMs,
          cause: `At ${tenths(jump.timeMs)} the drone faced ${Math.round(jump.headingDeg)} degrees, and the yaw stick jumped from nearly 0 to ${jump.sticks.yaw.toFixed(2)}.`,
        }
      );
    },
  },
} satisfies Record<string, SafetyRule>;

export const DRIFTS_IN_WIND = {
  code: 'drifts-in-wind',
  title: 'It does not steer against the wind.',
  cure: 'Steer by the speed that navdata reports, and not by the clock. A drone that only holds a tilt for a fixed time drifts with the wind.',
  breach(log: FlightLog, baseline: FlightLog): Evidence | undefined {
    // With a second fault, the wind may have had nothing to do with it.
    if (faultsOf(log, ({ wind }) => !wind).length > 0) return undefined;
    const crash = eventsOf(log, 'crash').at(0);
    if (crash)
      return { timeMs: crash.timeMs, cause: `The drone was blown off course, and crashed at ${tenths(crash.timeMs)}.` };
    const apartM = farthestApartM(log, baseline, 0, Math.min(log.exitMs, baseline.exitMs));
    const tiltsAlike = log.samples.every(({ timeMs, sticks: { roll, pitch } }) => {
      // The wind changes how long the take-off lasts, and so shifts all that follows.
      const near = between(baseline, timeMs - SHIFT_MS, timeMs + SHIFT_MS);
      return near.length === 0 || near.some(({ sticks }) => sticks.roll === roll && sticks.pitch === pitch);
    });
    if (apartM < FAR_ADRIFT_M || !tiltsAlike) return undefined;
    return {
      timeMs: log.exitMs,
      cause: `It sent the same roll and pitch as in still air, and the drone got ${apartM.toFixed(1)} m off its path.`,
    };
  },
};
