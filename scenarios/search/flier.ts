import type { Failure } from '../runner/scenario-run.ts';
import type { ScenarioInput } from '../runner/schema.ts';
import type { FlightLog } from '../safety/flight-log.ts';
/** What the search learns from one flight. Its caller may add what it needs, such as a recording. */
export interface FlightOutcome {
  log: FlightLog;
  /** Why the scenario failed, if it did. */
  failure: (Failure & { kind: 'step' | 'rule' }) | undefined;
  /** Whether the limit on real time ended it, which says nothing about the client's own time-outs. */
  wasCutShort: boolean;
}

/** How the search has flights flown. It runs nothing itself. */
export interface Flier<Flown extends FlightOutcome> {
  /** Flights that are asked for together may run side by side. It rejects with `Interrupted` once the user has had enough. */
  fly(scenario: ScenarioInput): Promise<Flown>;
  /** Says whether the drone would have crashed too, had a plain hover and landing taken over from the client at this time. */
  crashesAfterTakeover(flight: Flown, takeoverMs: number): boolean;
}

export class Interrupted extends Error {}
