import type { FaultKind } from '../../scenarios/search/fault-kinds.ts';
import { appliesTo, FAULT_KINDS, WHY_NOT } from '../../scenarios/search/fault-kinds.ts';
import type { PhaseGroup } from '../../scenarios/search/moments.ts';
import type { Found, Search, TrialOutcome } from '../../scenarios/search/search.ts';
import { describeTrial } from '../../scenarios/search/trial.ts';
import type { RecordedFlight } from './flight-pool.ts';
export interface Remark {
  code: string;
  title: string;
  cause: string;
  cure: string;
}

export interface ReportedProblem extends Remark {
  /** The names of three files in the folder of the check. `output` is the end of what the client printed. */
  scenario: string;
  recording: string;
  output: string;
  /** The command that flies the scenario again. */
  again: string;
  /** The kinds of fault that showed it, each by itself. */
  faults: string[];
  /** It is false only if the check was interrupted before it could fly the scenario. */
  confirmed: boolean;
}

/** What `report.json` holds. It has no date and no real duration, so the same check gives the same file. */
export interface CheckReport {
  version: 1;
  passed: boolean;
  flights: number;
  problems: ReportedProblem[];
  advice: Remark[];
  /** The problems that `--allow` accepts. */
  allowed: Remark[];
  /** The kinds of fault under which nothing went wrong. */
  handles: string[];
  notApplicable: { fault: string; reason: string }[];
  /** Sentences on what this check could not judge. */
  notJudged: string[];
  interrupted: boolean;
  /** Each flight with faults, and the code of what it showed. */
  trials: { faults: string[]; phase: string; timeMs: number; code: string | null }[];
}

export const remarkOf = ({ violation: { code, title, cause, cure }, trial }: Found<unknown>): Remark => ({
  code,
  title,
  cause: trial.length > 0 ? `${describeTrial(trial)} ${cause}` : `This happens even without a fault. ${cause}`,
  cure,
});

const isBeforeTakeOff = (group: PhaseGroup): boolean => group === 'connecting' || group === 'configuring';

/** Sorts the kinds of fault by how the client did under them. */
export function coverageOf({
  outcomes,
  baseline,
  unconfirmed,
  found,
}: Search<RecordedFlight>): Pick<CheckReport, 'handles' | 'notApplicable' | 'notJudged' | 'trials'> {
  const singlesOf = (kind: FaultKind): TrialOutcome[] =>
    outcomes.filter(({ trial }) => trial.length === 1 && trial[0].kind === kind);
  const applicable = FAULT_KINDS.filter((kind) => appliesTo(kind, baseline?.habits));
  // A small budget may end before a kind of fault has struck in the air, where it matters most.
  const groundOnly = applicable.filter((kind) => {
    const groups = singlesOf(kind).map(({ trial }) => trial[0].moment.group);
    const couldFly = baseline?.moments.some(({ group }) => kind.groups.includes(group) && !isBeforeTakeOff(group));
    return couldFly && groups.length > 0 && groups.every(isBeforeTakeOff);
  });
  const clean = applicable.filter(
    (kind) => !groundOnly.includes(kind) && singlesOf(kind).every(({ code }) => code === undefined),
  );
  const names = (kinds: FaultKind[]): string[] => kinds.map(({ name }) => name);
  const untried = names(clean.filter((kind) => singlesOf(kind).length === 0));
  const handles = names(clean.filter((kind) => singlesOf(kind).some(({ isConclusive }) => isConclusive)));
  const inconclusive = names(clean).filter((name) => !handles.includes(name) && !untried.includes(name));
  const lost = [...unconfirmed].filter((code) => !found.has(code));
  const why = baseline?.repeats
    ? 'The client needs to fly on for longer after such a fault, or else its flights need a longer --timeout.'
    : 'To judge these, the client must send the same commands in every run, and fly for 10 s or more.';
  return {
    handles,
    notApplicable: FAULT_KINDS.flatMap((kind) =>
      kind.needs && baseline && !applicable.includes(kind) ? { fault: kind.name, reason: WHY_NOT[kind.needs] } : [],
    ),
    notJudged: [
      ...(untried.length > 0 ? [`Not tried: ${untried.join(', ')}.`] : []),
      ...(groundOnly.length > 0
        ? [`Tried only before take-off: ${names(groundOnly).join(', ')}. More --flights would try them in the air.`]
        : []),
      ...(inconclusive.length > 0 ? [`Could not judge: ${inconclusive.join(', ')}. ${why}`] : []),
      ...(lost.length > 0 ? [`Seen once, but not when flown again: ${lost.join(', ')}.`] : []),
    ],
    trials: outcomes.map(({ trial, code }) => ({
      faults: trial.map(({ kind }) => kind.name),
      phase: trial[0].moment.phase,
      timeMs: trial[0].moment.timeMs,
      code: code ?? null,
    })),
  };
}
