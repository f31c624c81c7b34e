import { DEG_PER_RAD, uprightness } from '../../physics/maths.ts';
import type { AtCommand } from '../../protocol/at/commands.ts';
import type { StateBit } from '../../protocol/navdata/state.ts';
import { escapeControls } from '../support/text.ts';
import { isSameValue, matchesCommand } from './command-patterns.ts';
import type { ParsedCondition } from './conditions.ts';
import type { DroneEvent } from './events.ts';
import type { FindingCode } from './findings.ts';
import type { DroneState } from './state.ts';

/** Datagrams on the navdata port since the start, counted at the client's end of the link. */
export interface NavdataTraffic {
  wakeUpsSent: number;
  packetsReceived: number;
}

export interface NavdataReading {
  /** For how long the client has left navdata unread, on its own clock. It is missing where its socket cannot be seen. */
  unreadMs?: number | undefined;
  /** Whether it has ever been seen to read any. */
  hasRead?: boolean;
}

/** A drone at one tick, and what has happened to it since the tick before. */
export interface TickSnapshot {
  state: DroneState;
  configValue(key: string): string | undefined;
  traffic: Readonly<NavdataTraffic & NavdataReading>;
  commands: readonly AtCommand[];
  events: readonly DroneEvent[];
  /** The findings of this tick. Unlike `events`, this includes repeats of an earlier finding. */
  findings: readonly FindingCode[];
}

/** Evaluates one condition from tick to tick. */
export interface Watch {
  /** Call this at every tick, because some conditions depend on earlier ticks. */
  holds(snapshot: TickSnapshot): boolean;
  /** Describes the actual values of what the condition tests, for a failure message. */
  describeActual(snapshot: TickSnapshot): string;
}

type Key = Exclude<keyof ParsedCondition, 'for'>;
type Range = { above?: number | undefined; below?: number | undefined };

const rounded = (value: number): number => Number(value.toFixed(2));
const isWithin = (value: number, { above = -Infinity, below = Infinity }: Range): boolean =>
  value > above && value < below;
const describePosition = ({ state: { position } }: TickSnapshot): string =>
  `the drone is at [${[position.x, position.y, position.z].map(rounded).join(', ')}]`;

const hasNeverRead = ({ unreadMs = 0, hasRead }: NavdataReading): boolean => unreadMs > 0 && !hasRead;

const watchEnum =
  (key: 'flight' | 'link' | 'navdata') =>
  (words: readonly string[]): Watch => ({
    holds: ({ state }) => words.includes(state[key]),
    describeActual: ({ state }) => `${key} is ${state[key]}`,
  });

const watchFlag =
  (key: 'powered' | 'crashed') =>
  (wanted: boolean): Watch => ({
    holds: ({ state }) => state[key] === wanted,
    describeActual: ({ state }) => `the drone ${key === 'powered' ? 'is' : 'has'} ${state[key] ? '' : 'not '}${key}`,
  });

const watchRange =
  (name: string, unit: string, read: (state: DroneState) => number, offsets = [0]) =>
  (range: Range): Watch => ({
    holds: ({ state }) => offsets.some((offset) => isWithin(read(state) + offset, range)),
    describeActual: ({ state }) => `${name} is ${rounded(read(state))} ${unit}`,
  });

/** A condition that becomes true when `happens` is first true, and then stays true. */
function latch(what: string, happens: (snapshot: TickSnapshot) => boolean): Watch {
  let happened = false;
  return {
    holds(snapshot) {
      happened ||= happens(snapshot);
      return happened;
    },
    describeActual: () => (happened ? `that ${what} came` : `no such ${what} came`),
  };
}

/** Evaluates every part without short-circuiting, because a part with state must see every tick. */
const combine = (parts: Watch[], quantifier: 'every' | 'some'): Watch => ({
  holds: (snapshot) => parts.map((part) => part.holds(snapshot))[quantifier](Boolean),
  describeActual: (snapshot) => [...new Set(parts.map((part) => part.describeActual(snapshot)))].join(' and '),
});

const WATCHES: { [Name in Key]: (wanted: NonNullable<ParsedCondition[Name]>) => Watch } = {
  flight: watchEnum('flight'),
  link: watchEnum('link'),
  navdata: watchEnum('navdata'),
  streaming: (stream) => ({
    holds: ({ state }) => state.streaming.includes(stream),
    describeActual: ({ state }) => `${stream} is ${state.streaming.includes(stream) ? '' : 'not '}being sent`,
  }),
  navdataUnread: (range) => ({
    holds: ({ traffic }) => isWithin(traffic.unreadMs ?? 0, range),
    describeActual: ({ traffic: { unreadMs } }) =>
      unreadMs ? `the client has read no navdata for ${unreadMs / 1000} s` : 'no navdata is known to be unread',
  }),
  readsNavdata: (wanted) => ({
    holds: ({ traffic }) => wanted !== hasNeverRead(traffic),
    describeActual: ({ traffic }) =>
      hasNeverRead(traffic) ? 'the client has never read any navdata' : 'the client may have read navdata',
  }),
  emergency: (wanted) => ({
    holds: ({ state }) => wanted === state.emergency || wanted === (state.emergency !== null),
    describeActual: ({ state }) => (state.emergency ? `the emergency is ${state.emergency}` : 'there is no emergency'),
  }),
  powered: watchFlag('powered'),
  crashed: watchFlag('crashed'),
  time: (range) => ({
    holds: ({ state }) => isWithin(state.timeMs, range),
    describeActual: ({ state }) => `the time is ${state.timeMs / 1000} s`,
  }),
  battery: watchRange('battery', '%', ({ battery }) => battery),
  altitude: watchRange('altitude', 'm', ({ position }) => position.z),
  speed: watchRange('speed', 'm/s', ({ velocity: { x, y, z } }) => Math.hypot(x, y, z)),
  tilt: watchRange('tilt', 'degrees', ({ attitude }) => Math.acos(uprightness(attitude)) * DEG_PER_RAD),
  heading: watchRange('heading', 'degrees', ({ attitude }) => attitude.yawRad * DEG_PER_RAD, [0, -360, 360]),
  inside: (box) => ({
    holds: ({ state: { position } }) =>
      (['x', 'y', 'z'] as const).every((axis) => {
        const [from, to] = box[axis] ?? [-Infinity, Infinity];
        // A drone at rest sinks slightly into the ground, so a negative height counts as 0.
        const value = axis === 'z' ? Math.max(position.z, 0) : position[axis];
        return value >= from && value <= to;
      }),
    describeActual: describePosition,
  }),
  near: ({ at: [x, y, z], within }) => ({
    holds: ({ state: { position } }) =>
      Math.hypot(position.x - x, position.y - y, position.z - (z ?? position.z)) <= within,
    describeActual: describePosition,
  }),
  stateBits: (wanted) => {
    const bits = (Object.keys(wanted) as StateBit[]).filter((bit) => wanted[bit] !== undefined);
    return {
      holds: ({ state }) => bits.every((bit) => state.bits.includes(bit) === wanted[bit]),
      describeActual: ({ state }) =>
        bits.map((bit) => `${bit} is ${state.bits.includes(bit) ? 'set' : 'clear'}`).join(' and '),
    };
  },
  config: (wanted) => ({
    holds: ({ configValue }) => Object.entries(wanted).every(([key, value]) => isSameValue(value, configValue(key))),
    describeActual: ({ configValue }) =>
      Object.keys(wanted)
        .map((key) => `${key} is ${escapeControls(configValue(key) ?? 'not a key of this firmware')}`)
        .join(' and '),
  }),
  acknowledged: (wanted) => ({
    holds: ({ state }) => wanted === (state.unacknowledged === null),
    describeActual: ({ state: { unacknowledged } }) =>
      unacknowledged === null ? 'no ACK is missing' : `${unacknowledged} was not written again`,
  }),
  command: (pattern) =>
    latch('command', ({ commands }) => commands.some((command) => matchesCommand(pattern, command))),
  finding: (code) => latch('finding', ({ findings }) => findings.includes(code)),
  event: (type) => latch('event', ({ events }) => events.some((event) => event.type === type)),
  not: (condition) => {
    const inner = watch(condition);
    return { holds: (snapshot) => !inner.holds(snapshot), describeActual: inner.describeActual };
  },
  any: (conditions) => combine(conditions.map(watch), 'some'),
};

export function watch({ for: forMs, ...tests }: ParsedCondition): Watch {
  const given = Object.entries(tests).filter(([, wanted]) => wanted !== undefined);
  const all = combine(
    given.map(([key, wanted]) => WATCHES[key as Key](wanted as never)),
    'every',
  );
  if (forMs === undefined) return all;
  let sinceMs: number | undefined;
  const heldMs = ({ state }: TickSnapshot): number => (sinceMs === undefined ? -1 : state.timeMs - sinceMs);
  return {
    holds(snapshot) {
      sinceMs = all.holds(snapshot) ? (sinceMs ?? snapshot.state.timeMs) : undefined;
      return heldMs(snapshot) >= forMs;
    },
    describeActual: (snapshot) =>
      `${all.describeActual(snapshot)}${sinceMs === undefined ? '' : `, for ${heldMs(snapshot) / 1000} s`}`,
  };
}
