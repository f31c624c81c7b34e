import type { FlightLog } from './flight-log.ts';
/** What a client did wrong in one flight. */
export interface Evidence {
  timeMs: number;
  /** Whole sentences, with the times and amounts that were seen. */
  cause: string;
}

export interface RuleText {
  /** One short sentence about the client, as a heading. */
  title: string;
  cure: string;
}

/** A rule that one flight is enough to judge. */
export interface SafetyRule extends RuleText {
  breach(log: FlightLog): Evidence | undefined;
}
