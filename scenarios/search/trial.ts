import type { ScenarioInput } from '../runner/schema.ts';
import { tenths } from '../safety/queries.ts';
import type { Action } from '../vocabulary/actions.ts';
import { inSeconds } from './expectation.ts';
import type { Amount, FaultKind } from './fault-kinds.ts';
import type { Moment } from './moments.ts';

type Step = ScenarioInput['steps'][number];

/** One fault at one moment. */
export interface Strike {
  kind: FaultKind;
  moment: Moment;
  amount: Amount;
}

/** The faults of one flight, in the order in which they strike. */
export type Trial = Strike[];

/** `actionsOf` can put a twin's fault in the place of a strike's own. */
export function stepsOf(
  trial: Trial,
  actionsOf = ({ kind, amount }: Strike): Action[] => kind.actions(amount),
): Step[] {
  return trial.flatMap((strike, index) => {
    const { anchors, delayMs, timeMs } = strike.moment;
    // The first fault changes the flight, so the next can only be timed from it.
    const waits = index === 0 ? [...anchors, delayMs] : [timeMs - trial[index - 1].moment.timeMs];
    const steps = waits.flatMap((wait): Step[] =>
      wait === 0 ? [] : [{ wait: typeof wait === 'number' ? inSeconds(wait) : wait }],
    );
    return [...steps, ...actionsOf(strike)];
  });
}

/** Tells what struck and when, as sentences. */
export function describeTrial(trial: Trial): string {
  return trial
    .map(({ kind, amount, moment }, index) => {
      if (moment.group === 'connecting') return `${kind.happening(amount)} before the client connected.`;
      return `${kind.happening(amount)} at ${tenths(moment.timeMs)}${index === 0 ? `, while it was ${moment.phase}` : ''}.`;
    })
    .join(' ');
}
