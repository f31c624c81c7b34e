import type { TcpLinkName } from '../../protocol/ports.ts';
import { TCP_LINK_NAMES } from '../../protocol/ports.ts';
import type { Drone } from '../core/drone.ts';
import type { ValueOf } from '../faults/effects.ts';
import type { ActiveFaults } from '../faults/fault-list.ts';
import { type Direction, linkFaultsOn } from '../faults/link-faults.ts';
import { type LinkConditions, NO_FAULTS } from './byte-queue.ts';
import type { Listeners } from './listeners.ts';
import { faultFreeLink, type TcpLink } from './tcp-link.ts';

/** Returns the link of each TCP port, and keeps the links up to date with the drone's faults. */
export function followTcpFaults(drone: Drone, listeners: Listeners): Record<TcpLinkName, TcpLink> {
  const { clock, profile, faults, randomStream } = drone.io;
  const linkOf = (port: TcpLinkName): TcpLink =>
    faultFreeLink({
      nowMs: () => clock.nowMs,
      random: randomStream(`tcp ${port}`),
      headerBytes: port === 'video' || port === 'record' ? (profile.paveHeaderBytes ?? 0) : 0,
    });
  const links = Object.fromEntries(TCP_LINK_NAMES.map((port) => [port, linkOf(port)])) as Record<TcpLinkName, TcpLink>;

  const follow = (): void => {
    // First send what became due under the old conditions.
    listeners.pump();
    for (const port of TCP_LINK_NAMES) Object.assign(links[port], stateOf(faults, port));
    listeners.pump();
  };
  drone.on('fault', ({ id }) => {
    const begun = faults.of('tcp').find((fault) => fault.id === id);
    for (const connection of listeners.connections) {
      if (!begun || connection.link !== links[begun.value.port]) continue;
      if (begun.value.fault === 'reset') connection.reset();
      // Without a "for" the fault ends at once, so the connection must remember to cut its next write.
      if (begun.value.fault === 'cut' && begun.action.for === undefined) connection.setCutting(true);
    }
    follow();
  });
  drone.on('reset', () => {
    for (const connection of listeners.connections) connection.setCutting(false);
  });
  follow();
  return links;
}

function stateOf(faults: ActiveFaults, port: TcpLinkName): Pick<TcpLink, 'up' | 'down' | 'resets' | 'cuts'> {
  const ofKind = (kind: ValueOf<'tcp'>['fault']) =>
    faults.of('tcp').filter(({ value }) => value.port === port && value.fault === kind);
  const lasts = (kind: 'reset' | 'cut'): boolean => ofKind(kind).some(({ action }) => action.for !== undefined);
  const [up, down] = (['up', 'down'] as const).map((direction) => linkConditions(faults, port, direction));
  // Without acknowledgements nothing moves, so a link that is dead one way is dead both ways.
  const dead = up.silent || down.silent;
  const sliceBytes = Math.min(...ofKind('slice').map(({ value }) => value.bytes));
  return {
    up: orNoFaults({ ...up, silent: dead }),
    down: orNoFaults({ ...down, silent: dead || ofKind('stall').length > 0, sliceBytes }),
    resets: lasts('reset'),
    cuts: lasts('cut'),
  };
}

function linkConditions(faults: ActiveFaults, port: TcpLinkName, direction: Direction): LinkConditions {
  const sum = { ...NO_FAULTS };
  for (const { value } of linkFaultsOn(faults, port, direction)) {
    const { blackout = false, loss = 0, latency = 0, jitter = 0, bandwidth = Infinity } = value;
    sum.silent ||= blackout || loss === 100;
    sum.lossRatio += ((1 - sum.lossRatio) * loss) / 100;
    sum.latencyMs += latency;
    sum.jitterMs += jitter;
    sum.kbitPerS = Math.min(sum.kbitPerS, bandwidth);
  }
  return sum;
}

const orNoFaults = (conditions: LinkConditions): LinkConditions =>
  (Object.keys(NO_FAULTS) as (keyof LinkConditions)[]).every((key) => conditions[key] === NO_FAULTS[key])
    ? NO_FAULTS
    : conditions;
