import { DEG_PER_RAD, uprightness } from '../../physics/maths.ts';
import type { AtCommand } from '../../protocol/at/commands.ts';
import type { StateBit } from '../../protocol/navdata/state.ts';
import { escapeControls } from '../support/text.ts';
import { isSameValue, matchesCommand } from './command-patterns.ts';
import type { ReadCondition } from './conditions.ts';
import type { DroneEvent } from './events.ts';
import type { FindingCode } from './findings.ts';
import type { DroneState } from './state.ts';

/** A drone at one tick, and what has happened to it since the tick before. */
export interface TickSnapshot {
  state: DroneState;
  configValue(key: string): string | undefined;
  commands: readonly AtCommand[];
  events: readonly DroneEvent[];
  /** Repeats included, which are no events. */
  findings: readonly FindingCode[];
}

/** Follows one condition through time. */
export interface Watch {
  /** To be called at every moment, since some conditions have a memory. */
  holds(moment: TickSnapshot): boolean;
  /** What there was to see instead, in the condition's own terms. */
  seen(moment: TickSnapshot): string;
}

type Key = Exclude<keyof ReadCondition, 'for'>;
type Range = { above?: number | undefined; below?: number | undefined };

const rounded = (value: number): number => Number(value.toFixed(2));
const isWithin = (value: number, { above = -Infinity, below = Infinity }: Range): boolean =>
  value > above && value < below;
const placeOf = ({ state: { position } }: TickSnapshot): string =>
  `the drone is at [${[position.x, position.y, position.z].map(rounded).join(', ')}]`;

const word =
  (key: 'flight' | 'link' | 'navdata') =>
  (words: readonly string[]): Watch => ({
    holds: ({ state }) => words.includes(state[key]),
    seen: ({ state }) => `${key} is ${state[key]}`,
  });

const flag =
  (key: 'powered' | 'crashed') =>
  (wanted: boolean): Watch => ({
    holds: ({ state }) => state[key] === wanted,
    seen: ({ state }) => `the drone ${key === 'powered' ? 'is' : 'has'} ${state[key] ? '' : 'not '}${key}`,
  });

const amount =
  (name: string, unit: string, read: (state: DroneState) => number, turns = [0]) =>
  (range: Range): Watch => ({
    holds: ({ state }) => turns.some((turn) => isWithin(read(state) + turn, range)),
    seen: ({ state }) => `${name} is ${rounded(read(state))} ${unit}`,
  });

/** Something that happens at one moment counts from then on. */
function latch(what: string, happens: (moment: TickSnapshot) => boolean): Watch {
  let happened = false;
  return {
    holds(moment) {
      happened ||= happens(moment);
      return happened;
    },
    seen: () => `${happened ? 'such a' : 'no such'} ${what} came`,
  };
}

/** Every part is asked, so that none misses a moment. */
const combine = (parts: Watch[], verdict: 'every' | 'some'): Watch => ({
  holds: (moment) => parts.map((part) => part.holds(moment))[verdict](Boolean),
  seen: (moment) => [...new Set(parts.map((part) => part.seen(moment)))].join(' and '),
});

const WATCHES: { [Name in Key]: (wanted: NonNullable<ReadCondition[Name]>) => Watch } = {
  flight: word('flight'),
  link: word('link'),
  navdata: word('navdata'),
  streaming: (stream) => ({
    holds: ({ state }) => state.streaming.includes(stream),
    seen: ({ state }) => `${stream} is ${state.streaming.includes(stream) ? '' : 'not '}being sent`,
  }),
  emergency: (wanted) => ({
    holds: ({ state }) => wanted === state.emergency || wanted === (state.emergency !== null),
    seen: ({ state }) => (state.emergency ? `the emergency is ${state.emergency}` : 'there is no emergency'),
  }),
  powered: flag('powered'),
  crashed: flag('crashed'),
  battery: amount('battery', '%', ({ battery }) => battery),
  altitude: amount('altitude', 'm', ({ position }) => position.z),
  speed: amount('speed', 'm/s', ({ velocity: { x, y, z } }) => Math.hypot(x, y, z)),
  tilt: amount('tilt', 'degrees', ({ attitude }) => Math.acos(uprightness(attitude)) * DEG_PER_RAD),
  heading: amount('heading', 'degrees', ({ attitude }) => attitude.yawRad * DEG_PER_RAD, [0, -360, 360]),
  inside: (box) => ({
    holds: ({ state: { position } }) =>
      (['x', 'y', 'z'] as const).every((axis) => {
        const [from, to] = box[axis] ?? [-Infinity, Infinity];
        // A drone at rest sinks into the ground by a hair.
        const value = axis === 'z' ? Math.max(position.z, 0) : position[axis];
        return value >= from && value <= to;
      }),
    seen: placeOf,
  }),
  near: ({ at: [x, y, z], within }) => ({
    holds: ({ state: { position } }) =>
      Math.hypot(position.x - x, position.y - y, position.z - (z ?? position.z)) <= within,
    seen: placeOf,
  }),
  stateBits: (wanted) => {
    const bits = (Object.keys(wanted) as StateBit[]).filter((bit) => wanted[bit] !== undefined);
    return {
      holds: ({ state }) => bits.every((bit) => state.bits.includes(bit) === wanted[bit]),
      seen: ({ state }) => bits.map((bit) => `${bit} is ${state.bits.includes(bit) ? 'set' : 'clear'}`).join(' and '),
    };
  },
  config: (wanted) => ({
    holds: ({ configValue }) => Object.entries(wanted).every(([key, value]) => isSameValue(value, configValue(key))),
    seen: ({ configValue }) =>
      Object.keys(wanted)
        .map((key) => `${key} is ${escapeControls(configValue(key) ?? 'not a key of this firmware')}`)
        .join(' and '),
  }),
  acknowledged: (wanted) => ({
    holds: ({ state }) => wanted === (state.unacknowledged === null),
    seen: ({ state: { unacknowledged } }) =>
      unacknowledged === null ? 'no ACK is missing' : `${unacknowledged} was not written again`,
  }),
  command: (pattern) =>
    latch('command', ({ commands }) => commands.some((command) => matchesCommand(pattern, command))),
  finding: (code) => latch('finding', ({ findings }) => findings.includes(code)),
  event: (type) => latch('event', ({ events }) => events.some((event) => event.type === type)),
  not: (condition) => {
    const inner = watch(condition);
    return { holds: (moment) => !inner.holds(moment), seen: inner.seen };
  },
  any: (conditions) => combine(conditions.map(watch), 'some'),
};

export function watch({ for: forMs, ...tests }: ReadCondition): Watch {
  const given = Object.entries(tests).filter(([, wanted]) => wanted !== undefined);
  const all = combine(
    given.map(([key, wanted]) => WATCHES[key as Key](wanted as never)),
    'every',
  );
  if (forMs === undefined) return all;
  let sinceMs: number | undefined;
  const heldMs = ({ state }: TickSnapshot): number => (sinceMs === undefined ? -1 : state.timeMs - sinceMs);
  return {
    holds(moment) {
      sinceMs = all.holds(moment) ? (sinceMs ?? moment.state.timeMs) : undefined;
      return heldMs(moment) >= forMs;
    },
    seen: (moment) => `${all.seen(moment)}${sinceMs === undefined ? '' : `, for ${heldMs(moment) / 1000} s`}`,
  };
}
