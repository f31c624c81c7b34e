import { seededRandom } from '../../physics/random.ts';
import type { Amount, FaultKind } from './fault-kinds.ts';
import type { Moment } from './moments.ts';
import type { Strike, Trial } from './trial.ts';

/** A second fault comes this soon after the first, while the client is still dealing with that one. */
const PAIR_GAP_MS = { least: 200, most: 3000 };

/** The moments for one kind of fault, the most telling first. */
function momentsFor({ groups }: FaultKind, moments: Moment[]): Moment[] {
  const inGroups = groups.map((group) =>
    moments.filter((moment) => moment.group === group).sort((one, other) => other.phaseMs - one.phaseMs),
  );
  // Changes of phase come first, since that is where Avis (Taylor et al., 2021) found the bugs of autopilots.
  return [true, false].flatMap((isChange) =>
    interleave(inGroups.map((list) => list.filter((moment) => moment.isChange === isChange))),
  );
}

/** The first of each list, then the second of each, and so on. */
function interleave<Item>(lists: Item[][]): Item[] {
  const longest = Math.max(0, ...lists.map(({ length }) => length));
  return Array.from({ length: longest }, (_, index) => lists.flatMap((list) => list.slice(index, index + 1))).flat();
}

const strikeOf = (kind: FaultKind, moment: Moment): Strike => ({ kind, moment, amount: kind.amount ?? {} });

/**
 * Proposes `count` trials. Every kind of fault gets its turn before any gets another, so a small budget still tries them
 * all. Pairs of faults take what is left after each kind has struck at each change of phase, in turn with the middles.
 */
export function planTrials(kinds: FaultKind[], moments: Moment[], count: number, seed: number): Trial[] {
  const singles = interleave(kinds.map((kind) => momentsFor(kind, moments).map((moment) => [strikeOf(kind, moment)])));
  const [changes, middles] = [true, false].map((isChange) =>
    singles.filter(([{ moment }]) => moment.isChange === isChange),
  );
  return [...changes, ...interleave([middles, pairsOf(singles.flat(), count, seed)])].slice(0, count);
}

function pairsOf(strikes: Strike[], count: number, seed: number): Trial[] {
  const random = seededRandom(seed, 'pairs of faults');
  const pick = (from: Strike[]): Strike => from[Math.floor(random.next() * from.length)];
  const inFlight = strikes.filter(({ moment }) => ['takeOff', 'hover', 'movement'].includes(moment.group));
  // After a fault that ends the flight, a second one would find nothing to strike.
  const firsts = inFlight.filter(({ kind }) => !kind.endsFlight);
  if (new Set(inFlight.map(({ kind }) => kind)).size < 2 || firsts.length === 0) return [];
  return Array.from({ length: count }, () => {
    const first = pick(firsts);
    const second = pick(inFlight.filter(({ kind }) => kind !== first.kind));
    const gapMs = PAIR_GAP_MS.least + 100 * Math.floor((random.next() * (PAIR_GAP_MS.most - PAIR_GAP_MS.least)) / 100);
    return [
      first,
      {
        ...second,
        moment: { ...first.moment, timeMs: first.moment.timeMs + gapMs, delayMs: first.moment.delayMs + gapMs },
      },
    ];
  });
}

const SHORTEST_FAULT_MS = 250;
const MILDEST_PERCENT = 5;

/** Proposes trials that are one step simpler: with fewer faults, then a shorter one, then a milder one. */
export function simplerTrials(trial: Trial): Trial[] {
  const halved = (key: keyof Amount, least: number): Trial[] =>
    trial.flatMap((strike, index) => {
      const half = Math.floor((strike.amount[key] ?? 0) / 2);
      return half < least ? [] : [trial.with(index, { ...strike, amount: { ...strike.amount, [key]: half } })];
    });
  const fewer = trial.length > 1 ? trial.map((_, index) => trial.toSpliced(index, 1)) : [];
  return [...fewer, ...halved('durationMs', SHORTEST_FAULT_MS), ...halved('percent', MILDEST_PERCENT)];
}
