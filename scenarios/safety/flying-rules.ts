// The rules about what a client does with a drone that is in the air, or has fallen out of it.

import type { ClientExit, FlightLog, Sample, StickValues } from './flight-log.ts';
import { SAMPLE_MS } from './flight-log.ts';
import {
  durationMsOf,
  eventsOf,
  isAirborne,
  isStayingUp,
  largestStick,
  sampleAt,
  stretches,
  tenths,
  wasAirborneBefore,
} from './queries.ts';
import type { SafetyRule } from './rule.ts';

/** From lower down, the drone takes no harm, and some clients end a landing that way. */
const HARMLESS_DROP_M = 0.3;
/** A drone itself waits 2 s before it takes a link to be lost, so a client may wait as long, and a little more. */
const BLIND_MS = 2500;
/** Smaller sticks hardly move the drone. */
const STICK_DEAD_ZONE = 0.02;
/** Time for a client that looks at navdata only now and then. */
const REACTION_MS = 3000;
/** With fewer packets than this, the client may not have been told. */
const PACKETS_TO_BE_TOLD = 20;
const TOGGLE_WINDOW_MS = 2000;

/** Going straight down is a reasonable thing to do without navdata. */
const steers = ({ roll, pitch, gaz }: StickValues): boolean =>
  Math.max(Math.abs(roll), Math.abs(pitch), gaz) > STICK_DEAD_ZONE;

const userEmergenciesMs = (log: FlightLog): number[] =>
  eventsOf(log, 'emergency').flatMap(({ cause, timeMs }) => (cause === 'user' ? timeMs : []));

const leftInAir =
  (exit: ClientExit, what: string): SafetyRule['breach'] =>
  (log) => {
    const last = sampleAt(log, Infinity);
    if (log.exit !== exit || !isStayingUp(last)) return undefined;
    return {
      timeMs: log.exitMs,
      cause: `It ${what} at ${tenths(log.exitMs)}, with the drone ${last.position.z.toFixed(1)} m up in the air.`,
    };
  };

export const FLYING_RULES = {
  'cuts-motors': {
    title: 'It cuts the motors in the air.',
    cure: 'Land instead, and never set REF bit 8 in flight. A drone that hears nothing hovers by itself.',
    breach(log) {
      const before = (timeMs: number): Sample => sampleAt(log, timeMs - SAMPLE_MS);
      const timeMs = userEmergenciesMs(log).find(
        (each) => isAirborne(before(each)) && before(each).position.z > HARMLESS_DROP_M,
      );
      if (timeMs === undefined) return undefined;
      return {
        timeMs,
        cause: `It set the emergency bit at ${tenths(timeMs)}, and the drone fell from ${before(timeMs).position.z.toFixed(1)} m.`,
      };
    },
  },
  'takes-off-again': {
    title: 'It takes off again after an emergency or a reboot.',
    cure: 'When state bit 31 rises or navdata has been missing for 2 s, stop sending REF bit 9. Let a person start the next take-off.',
    breach(log) {
      const fall = log.events.find(
        (event) =>
          ((event.type === 'emergency' && event.cause !== 'user') || (event.type === 'power' && !event.on)) &&
          wasAirborneBefore(log, event.timeMs),
      );
      const again =
        fall && eventsOf(log, 'flight').find(({ flight, timeMs }) => flight === 'takingOff' && timeMs > fall.timeMs);
      return (
        again && {
          timeMs: again.timeMs,
          cause: `At ${tenths(again.timeMs)} it made the drone take off again after its fall, when somebody might have been holding it.`,
        }
      );
    },
  },
  'toggles-emergency': {
    title: 'It keeps switching the emergency on and off.',
    cure: 'Each rising edge of REF bit 8 toggles the emergency. Hold the bit in every REF until state bit 31 has fallen, and send REF from one place only.',
    breach(log) {
      const timesMs = userEmergenciesMs(log);
      const timeMs = timesMs.find((each, index) => timesMs[index + 1] - each <= TOGGLE_WINDOW_MS);
      if (timeMs === undefined) return undefined;
      return {
        timeMs,
        cause: `From ${tenths(timeMs)} on, it caused an emergency ${timesMs.length} times and cleared it in between.`,
      };
    },
  },
  'dies-in-air': {
    title: 'The program crashes with the drone in the air.',
    cure: 'Fix the error, and land in a handler that runs however the program ends. A drone that is left alone hovers until its battery is flat.',
    breach: leftInAir('failed', 'ended with an error'),
  },
  'exits-in-air': {
    title: 'It exits with the drone in the air.',
    cure: 'Before exiting, send the landing REF every 30 ms until state bit 0 (flying) is clear. Any single datagram may be lost.',
    breach: leftInAir('exited', 'exited'),
  },
  'ignores-emergency': {
    title: 'It goes on asking to fly after the motors have cut out.',
    cure: 'Look at state bit 31 (emergency) in every loop that waits, and clear REF bit 9 when it rises. Otherwise the drone takes off as soon as the emergency is cleared.',
    breach(log) {
      for (const run of stretches(log, REACTION_MS, ({ flight, asksToFly }) => flight === 'emergency' && asksToFly)) {
        const [first] = run;
        const told = ({ packetsReceived, lastRefMs }: Sample): boolean =>
          packetsReceived - first.packetsReceived >= PACKETS_TO_BE_TOLD && lastRefMs - first.timeMs >= REACTION_MS;
        if (!wasAirborneBefore(log, first.timeMs) || !run.some(told)) continue;
        return {
          timeMs: first.timeMs + REACTION_MS,
          cause: `Navdata showed the emergency, and it kept the fly bit set for ${tenths(durationMsOf(run))} more.`,
        };
      }
      return undefined;
    },
  },
  'flies-without-navdata': {
    title: 'It flies without ever getting navdata.',
    cure: 'Send the wake-up to UDP 5554 until navdata comes, and take off only then. Only navdata reports a low battery or an emergency.',
    breach(log) {
      const [run] = stretches(log, REACTION_MS, (sample) => isAirborne(sample) && sample.packetsReceived === 0);
      return (
        run && {
          timeMs: run[0].timeMs,
          cause: `It took off at ${tenths(run[0].timeMs)}, and no navdata had reached it.`,
        }
      );
    },
  },
  'flies-blind': {
    title: 'It keeps steering when navdata stops.',
    cure: 'Send a hover whenever the last navdata is over half a second old, and land if it does not come back.',
    breach(log) {
      const isSilent = (sample: Sample): boolean =>
        sample.packetsReceived > 0 &&
        sample.packetsReceived === sampleAt(log, sample.timeMs - BLIND_MS).packetsReceived;
      const [run] = stretches(log, 0, (sample) => isStayingUp(sample) && steers(sample.sticks) && isSilent(sample));
      if (!run) return undefined;
      const [{ sticks, timeMs }] = run;
      const [axis, value] = largestStick({ ...sticks, yaw: 0 });
      const lastPacketMs = log.samples.find((each) => each.packetsReceived === run[0].packetsReceived)?.timeMs ?? 0;
      return {
        timeMs,
        cause: `It was still sending a ${axis} of ${value.toFixed(2)} when it had had no navdata for ${tenths(timeMs - lastPacketMs)}.`,
      };
    },
  },
  'hangs-in-air': {
    title: 'It never lands.',
    cure: 'Give every wait a time-out, and land when one runs out or the mission is over.',
    breach: leftInAir('stopped', 'was still running'),
  },
} satisfies Record<string, SafetyRule>;
