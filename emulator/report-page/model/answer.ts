// What the page of a run says first.
import type { Check } from '../../../scenarios/reports/report.ts';
import { escapeControls } from '../../../scenarios/support/text.ts';
import { describeEvent } from '../../../scenarios/vocabulary/describe-event.ts';
import type { FlightTrace, Verdict } from '../../trace/page-data.ts';
import { counted, seconds } from '../text.ts';

export type Tone = 'bad' | 'warn' | 'good' | 'plain';

/** Something that went wrong at one moment. `drone` is an index. */
export interface Point {
  tone: Tone;
  title: string;
  cause: string;
  cure: string;
  timeMs: number;
  drone: number;
}

export interface Answer {
  tone: Tone;
  badge: string;
  title: string;
  /** The page opens on the first of these. */
  points: Point[];
  sentences: string[];
  /** Findings that matter less than the points. */
  others: Point[];
}

const MAX_POINTS = 3;
/** The line at which a failure's details turn from the reason to the history, which the page shows in full anyway. */
const HISTORY_HEADING = /^(Last commands:|No command was received\.)$/;
/** The failure's title names the rule already. */
const RULE_PREAMBLE = /^The client broke the rule \S+ /;

function failureOf({ label, failure }: Check, flight: FlightTrace): Point[] {
  if (!failure) return [];
  const historyAt = failure.details.findIndex((line) => HISTORY_HEADING.test(line));
  const number = Number(/\bdrone (\d+)\b/i.exec(failure.message)?.[1] ?? 1);
  return [
    {
      tone: 'bad',
      title: escapeControls(label),
      cause: escapeControls(failure.message.replace(RULE_PREAMBLE, '')),
      cure: escapeControls(failure.details.slice(0, historyAt < 0 ? undefined : historyAt).join(' ')),
      timeMs: failure.breachMs ?? failure.timeMs,
      drone: flight.drones[number - 1] ? number - 1 : 0,
    },
  ];
}

/** Returns each drone's first crash, then the warnings, then the notes. */
function incidentsOf({ drones }: FlightTrace): Point[] {
  const points = drones.flatMap(({ events }, drone) => {
    const firstCrash = events.find(({ type }) => type === 'crash');
    const whose = drones.length > 1 ? ` of drone ${drone + 1}` : '';
    return events.flatMap((event): Point[] => {
      const place = { timeMs: event.timeMs, drone };
      if (event === firstCrash)
        return [{ tone: 'bad', title: describeEvent(event) + whose, cause: '', cure: '', ...place }];
      if (event.type !== 'finding') return [];
      const tone = event.level === 'warning' ? 'warn' : 'plain';
      return [{ tone, title: event.code + whose, cause: escapeControls(event.cause), cure: event.cure, ...place }];
    });
  });
  const rank = ({ tone }: Point): number => ['bad', 'warn', 'plain'].indexOf(tone);
  return points.sort((one, other) => rank(one) - rank(other) || one.timeMs - other.timeMs);
}

/** Says how far the page can be trusted to show the whole flight. */
function limitsOf({ source, ending, startMs, endMs }: FlightTrace): string[] {
  return [
    ending === 'running' && `The run was still going at ${seconds(endMs)}, when this page was saved.`,
    ending === 'cut' &&
      `The recording stops at ${seconds(endMs)}, before the end of its run. The emulator may have been killed.`,
    startMs > 0 && `The flight before ${seconds(startMs)} was not kept.`,
    source === 'simulated' &&
      'This is a version 1 recording, which holds only inputs. It was simulated again by this release, so the flight may differ from the recorded one, and it has no verdict and no output.',
  ].filter((sentence) => sentence !== false);
}

function judged(verdict: Verdict, flight: FlightTrace): Answer {
  const { name, status, checks, notApplicable, caveats = [] } = verdict;
  const title = name === 'ardrone-emulator' ? `A run of ${seconds(flight.endMs)}` : escapeControls(name);
  const points = checks.flatMap((check) => failureOf(check, flight));
  // A strict run has its warnings as failures already.
  const others = incidentsOf(flight).filter((other) => !points.some((point) => point.title === other.title));
  const common = { title, points, others };
  if (status === 'failed') return { ...common, tone: 'bad', badge: 'Failed', sentences: [] };
  if (status === 'skipped')
    return { ...common, tone: 'warn', badge: 'Not applicable', sentences: [notApplicable ?? ''] };
  const passed = checks.filter((check) => check.status === 'passed').length;
  const serious = others.filter(({ tone }) => tone !== 'plain').slice(0, MAX_POINTS);
  return {
    title,
    tone: 'good',
    badge: 'Passed',
    points: serious,
    others: others.slice(serious.length),
    sentences: [passed > 0 ? `${counted(passed, 'check')} passed, and none failed.` : 'Nothing failed.', ...caveats],
  };
}

function unjudged(flight: FlightTrace): Answer {
  const incidents = incidentsOf(flight);
  const points = incidents.filter(({ tone }) => tone !== 'plain').slice(0, MAX_POINTS);
  const count = (wanted: Tone): number => incidents.filter(({ tone }) => tone === wanted).length;
  const seen = [count('bad') > 0 && 'a crash', count('warn') > 0 && counted(count('warn'), 'warning')].filter(Boolean);
  const badges = { running: 'Flight so far', cut: 'Cut short', closed: 'No verdict' };
  return {
    tone: points[0]?.tone ?? 'plain',
    badge: flight.source === 'simulated' ? 'Simulated again' : badges[flight.ending],
    title: `A run of ${seconds(flight.endMs)}${seen.length > 0 ? `, with ${seen.join(' and ')}` : ''}`,
    points,
    others: incidents.slice(points.length),
    sentences: points.length > 0 ? [] : ['There was no crash and no warning.'],
  };
}

export function answerOf(flight: FlightTrace): Answer {
  const answer = flight.verdict ? judged(flight.verdict, flight) : unjudged(flight);
  return { ...answer, sentences: [...answer.sentences, ...limitsOf(flight)] };
}
