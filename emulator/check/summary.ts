import { join } from 'node:path';
import { escapeControlsInLines } from '../../scenarios/support/text.ts';
import type { CheckReport, Remark } from './report.ts';
import { wrap } from './wrap.ts';

/** With more problems than this, the command to fly one again is given once, so that all fits on a screen. */
const MOST_COMMANDS = 2;

export function headlineOf({ problems: { length }, interrupted }: CheckReport): string {
  const count = length === 0 ? 'No problem' : `${length} problem${length === 1 ? '' : 's'}`;
  return interrupted ? `${count} so far` : count;
}

export function describeNotApplicable({ notApplicable }: CheckReport): string[] {
  return [...new Set(notApplicable.map(({ reason }) => reason))].map((reason) => {
    const faults = notApplicable.filter((each) => each.reason === reason).map(({ fault }) => fault);
    return `Not applicable, since ${reason}: ${faults.join(', ')}.`;
  });
}

/** The result of a check, for a terminal that is `width` characters wide. */
export function summaryOf(report: CheckReport, place: { folder: string; realMs: number; width: number }): string {
  const { problems, advice, allowed, handles, notJudged, flights, interrupted } = report;
  const { folder, realMs, width } = place;
  const indented = (text: string): string[] => wrap(text, width - 3).map((line) => `   ${line}`);
  const remarkLines = (label: string, { title, code, cause, cure }: Remark): string[] => {
    const [heading, ...overflow] = wrap(`${label} ${title}`, width - code.length - 1);
    return [
      '',
      `${`${heading} `.padEnd(width - code.length)}${code}`,
      ...indented([...overflow, cause, cure].join(' ')),
    ];
  };
  const [first] = problems;
  const closing = [
    ...(allowed.length > 0 ? [`Accepted by --allow: ${allowed.map(({ code }) => code).join(', ')}.`] : []),
    ...(handles.length > 0 ? [`No problem seen with: ${handles.join(', ')}.`] : []),
    ...describeNotApplicable(report),
    ...notJudged,
  ];
  const lines = [
    `${interrupted ? 'Interrupted. ' : ''}Flew your client ${flights} times in ${Math.round(realMs / 1000)} s. ${headlineOf(report)}${first ? ':' : '.'}`,
    ...problems.flatMap((problem, index) => [
      ...remarkLines(`${index + 1}.`, problem),
      ...(problems.length > MOST_COMMANDS ? [] : [`   Again: ${problem.again}`]),
    ]),
    ...advice.flatMap((remark) => remarkLines('Advice:', remark)),
    '',
    ...(problems.length > MOST_COMMANDS
      ? ['Each problem has a scenario file of its name. To fly the first again:', `   ${first.again}`]
      : []),
    ...closing.flatMap((line) => wrap(line, width)),
    `The flights, and what the client printed: ${join(folder, 'index.html')}`,
  ];
  return escapeControlsInLines(lines.join('\n'));
}
