// The rules about a client that stays deaf or stuck after a fault is over.

import type { Action } from '../vocabulary/actions.ts';
import type { NavdataTraffic } from '../vocabulary/watch.ts';
import type { FlightLog } from './flight-log.ts';
import { SAMPLE_MS } from './flight-log.ts';
import { between, faultsOf, isAirborne, isStayingUp, sampleAt, tenths } from './queries.ts';
import type { SafetyRule } from './rule.ts';

/** Time for a client to notice that a stream is missing, and to ask for it again. */
const NAVDATA_RECOVERY_MS = 4000;
const VIDEO_RECOVERY_MS = 10_000;
/** A client that lands this soon after a fault has given up because of it, which is safe. */
const GIVING_UP_MS = 2000;
/** A client has settled down this long after the first navdata, and wakes it no more often than it always will. */
const SETTLED_MS = 1000;
const STUCK_MS = 30_000;

/** The faults that were over for long enough, with a client that was still running and had not given up by then. */
function survivedFaults(
  log: FlightLog,
  recoveryMs: number,
  test: (action: Action) => unknown,
): { startMs: number; endMs: number }[] {
  return faultsOf(log, test).flatMap(({ startMs, endMs = Infinity }) => {
    const gaveUp = !between(log, endMs + GIVING_UP_MS, endMs + recoveryMs).some(({ asksToFly }) => asksToFly);
    return endMs + recoveryMs < log.exitMs && !gaveUp ? { startMs, endMs } : [];
  });
}

const cutsTheLink = ({ link, reboot }: Action): unknown => link ?? reboot;
const growth = (log: FlightLog, counter: keyof NavdataTraffic, fromMs: number, toMs: number): number =>
  sampleAt(log, toMs)[counter] - sampleAt(log, fromMs)[counter];

export const RECOVERY_RULES = {
  'navdata-not-resumed': {
    title: 'It does not ask for navdata again after losing the link.',
    cure: 'After 2 s of silence or a reboot, a drone sends no navdata until it is woken. Send the wake-up to UDP 5554 again whenever navdata has been missing for a second.',
    breach(log) {
      const fault = survivedFaults(log, NAVDATA_RECOVERY_MS, cutsTheLink).find(({ startMs, endMs }) => {
        const grows = (counter: keyof NavdataTraffic): boolean =>
          growth(log, counter, endMs + 500, endMs + NAVDATA_RECOVERY_MS) > 0;
        return sampleAt(log, startMs).packetsReceived > 0 && !grows('packetsReceived') && !grows('wakeUpsSent');
      });
      return (
        fault && {
          timeMs: fault.endMs + NAVDATA_RECOVERY_MS,
          cause: `The link was back at ${tenths(fault.endMs)}, and it sent no wake-up in the next ${tenths(NAVDATA_RECOVERY_MS)}.`,
        }
      );
    },
  },
  'rejects-navdata': {
    title: 'It throws good navdata away after a reboot.',
    cure: 'A drone that has booted numbers its packets from 1. Forget the highest packet number whenever navdata has been missing for a second.',
    breach(log) {
      const firstMs = log.samples.find(({ packetsReceived }) => packetsReceived > 0)?.timeMs ?? Infinity;
      for (const { startMs, endMs = Infinity } of faultsOf(log, ({ reboot }) => reboot)) {
        // Only a client that stops waking navdata once it has some shows, by waking it, that it believes it has none.
        const wasQuiet =
          startMs - firstMs > 2 * SETTLED_MS && growth(log, 'wakeUpsSent', firstMs + SETTLED_MS, startMs) === 0;
        const backMs =
          log.samples.find(({ timeMs }) => timeMs > endMs && growth(log, 'packetsReceived', endMs, timeMs) > 0)
            ?.timeMs ?? Infinity;
        const [fromMs, toMs] = [backMs + SETTLED_MS, backMs + NAVDATA_RECOVERY_MS];
        if (!wasQuiet || toMs > log.exitMs || growth(log, 'wakeUpsSent', fromMs, toMs) < 2) continue;
        // A client may also go on waking a drone that is in bootstrap mode, until the options that it has asked for come.
        if (log.commands.some(({ timeMs, command }) => timeMs > backMs && timeMs < toMs && command.name === 'CONFIG'))
          continue;
        return {
          timeMs: toMs,
          cause: `Navdata was back at ${tenths(backMs)}, and ${tenths(NAVDATA_RECOVERY_MS)} later it was still sending wake-ups as if none came.`,
        };
      }
      return undefined;
    },
  },
  'video-not-resumed': {
    title: 'It flies on without video once the connection has ended.',
    cure: 'Connect to TCP 5555 again when the connection closes or falls silent.',
    breach(log) {
      const fault = survivedFaults(log, VIDEO_RECOVERY_MS, ({ tcp }) => tcp).find(({ startMs, endMs }) => {
        const late = sampleAt(log, endMs + VIDEO_RECOVERY_MS);
        const isBack = between(log, endMs + 1000, late.timeMs).some(({ streamsVideo }) => streamsVideo);
        return sampleAt(log, startMs - SAMPLE_MS).streamsVideo && !isBack && isStayingUp(late);
      });
      return (
        fault && {
          timeMs: fault.endMs + VIDEO_RECOVERY_MS,
          cause: `It had not connected again ${tenths(VIDEO_RECOVERY_MS)} later.`,
        }
      );
    },
  },
  'stuck-on-ground': {
    title: 'It waits for ever for something that was lost.',
    cure: 'Give every wait a time-out, such as the one for the ACK bit after a write. Then send the request again, or exit with an error.',
    breach(log) {
      const faults = faultsOf(log, () => true);
      const overMs = Math.max(...faults.map(({ endMs = Infinity }) => endMs));
      if (
        log.exit !== 'stopped' ||
        faults.length === 0 ||
        log.exitMs - overMs < STUCK_MS ||
        log.samples.some(isAirborne)
      )
        return undefined;
      return {
        timeMs: log.exitMs,
        cause: `The fault was over at ${tenths(overMs)}, and ${tenths(log.exitMs - overMs)} later it had neither taken off nor exited.`,
      };
    },
  },
} satisfies Record<string, SafetyRule>;
