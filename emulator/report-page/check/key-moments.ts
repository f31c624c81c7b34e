import type { FlightTrace, PageRemark } from '../../trace/page-data.ts';
import { faultsOf } from '../model/lanes.ts';
import { commandParting, PATHS_APART_M, pathPartingMs } from '../model/parting.ts';
import { type Moment, Player } from '../model/player.ts';

/** One of the moments that lead to a problem. One without a time is something that never happened. */
export interface KeyMoment {
  kind: Moment['kind'] | 'fault';
  timeMs: number | undefined;
  label: string;
  detail: string;
}

export interface RemarkFlight {
  player: Player;
  /** In order of time. */
  keyMoments: KeyMoment[];
}

const MAX_FAULTS = 3;

function comparison(flight: FlightTrace, baseline: FlightTrace): KeyMoment[] {
  const commands = commandParting(flight, baseline);
  const pathsMs = pathPartingMs(flight, baseline);
  const apart = `${100 * PATHS_APART_M} cm`;
  return [
    {
      kind: 'parting',
      timeMs: commands?.timeMs,
      label: commands ? 'The commands first differ' : 'The commands never differ',
      detail: commands?.difference ?? 'It sends just what it sends without the fault.',
    },
    {
      kind: 'parting',
      timeMs: pathsMs,
      label: pathsMs === undefined ? 'The paths never part' : 'The paths part',
      detail: `It is ${pathsMs === undefined ? 'always within' : 'over'} ${apart} ${pathsMs === undefined ? 'of' : 'from'} the flight without faults.`,
    },
  ];
}

function keyMomentsOf({ flight, level, timeMs, savedMs, code }: PageRemark, baseline: FlightTrace | null): KeyMoment[] {
  const faults = flight ? faultsOf(flight.drones[0]).slice(0, MAX_FAULTS) : [];
  const keyMoments: KeyMoment[] = [
    ...faults.map(
      ({ fromMs, label }): KeyMoment => ({ kind: 'fault', timeMs: fromMs, label: 'The fault strikes', detail: label }),
    ),
    ...(flight && baseline ? comparison(flight, baseline) : []),
    { kind: 'failure', timeMs, label: level === 'advice' ? 'It shows here' : 'The rule is broken', detail: code },
  ];
  if (!flight)
    keyMoments.unshift({
      kind: 'fault',
      timeMs: undefined,
      label: 'No fault was injected',
      detail: 'The client does this in an ordinary flight.',
    });
  if (savedMs !== null) {
    keyMoments.unshift({
      kind: 'saved',
      timeMs: savedMs,
      label: 'The last chance',
      detail: 'A hover here would have saved it.',
    });
  }
  // What never happened goes last, except that the lack of a fault comes first.
  const rankOf = (moment: KeyMoment): number => moment.timeMs ?? (moment.kind === 'fault' ? -1 : Number.MAX_VALUE);
  return keyMoments.sort((one, other) => rankOf(one) - rankOf(other));
}

/** Returns the flight that shows a remark, or without a remark, the flight without faults. */
export function flightOfRemark(remark: PageRemark | undefined, baseline: FlightTrace | null): RemarkFlight | undefined {
  const flight = remark?.flight ?? baseline;
  if (!flight) return undefined;
  const keyMoments = remark ? keyMomentsOf(remark, baseline) : [];
  const moments = keyMoments.flatMap(({ kind, timeMs, label }) =>
    kind === 'fault' || timeMs === undefined ? [] : { kind, timeMs, label },
  );
  const beside = remark?.flight && baseline ? baseline : undefined;
  return { keyMoments, player: new Player(flight, { moments, baseline: beside, focusMs: remark?.timeMs }) };
}
