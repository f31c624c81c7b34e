import { tenths } from '../../scenarios/safety/queries.ts';
import { escapeControlsInLines, escapeMarkup } from '../../scenarios/support/text.ts';
import type { CheckReport, Remark, ReportedProblem } from './report.ts';
import { describeNotApplicable, headlineOf } from './summary.ts';

const text = (raw: string): string => escapeMarkup(escapeControlsInLines(raw));

const STYLE = `
:root { color-scheme: light dark; font: 16px/1.5 system-ui, sans-serif; --bad: #d5392b; --fair: #b07800; --good: #2c8a4b; --line: #8884 }
body { max-width: 64rem; margin: 2rem auto; padding: 0 1rem }
section { border-left: 4px solid var(--fair); margin: 1.5rem 0; padding: 0 1rem }
section.problem { border-color: var(--bad) }
h3, p { margin: .4rem 0 }
h3 code { font-weight: normal; opacity: .7; margin-left: .5rem }
pre { background: #8882; padding: .5rem .75rem; border-radius: 4px; white-space: pre-wrap; overflow-wrap: anywhere }
.grid { overflow-x: auto }
table { border-collapse: collapse; font-size: .85rem }
th, td { border: 1px solid var(--line); padding: .25rem .5rem; text-align: center }
th[scope=row] { text-align: left; white-space: nowrap }
td a { text-decoration: none; font-weight: bold; color: var(--fair) }
td a.problem { color: var(--bad) }
.safe { color: var(--good) }`;

function sectionOf(remark: Remark | ReportedProblem, label: string): string {
  const files =
    'again' in remark
      ? `<pre>${text(remark.again)}</pre><p>${(['scenario', 'recording', 'output'] as const).map((key) => `<a href="${text(encodeURIComponent(remark[key]))}">${text(remark[key])}</a>`).join(' · ')}</p>`
      : '';
  return `<section id="${text(remark.code)}" class="${'again' in remark ? 'problem' : ''}"><h3>${label} ${text(remark.title)}<code>${text(remark.code)}</code></h3>
<p>${text(remark.cause)}</p><p><b>Cure:</b> ${text(remark.cure)}</p>${files}</section>`;
}

/** A table of fault by phase, with a mark for each flight. */
function gridOf({ trials, problems }: CheckReport): string {
  const singles = trials.filter(({ faults }) => faults.length === 1);
  const phases = [...new Set(singles.toSorted((one, other) => one.timeMs - other.timeMs).map(({ phase }) => phase))];
  const markOf = ({ code, timeMs }: CheckReport['trials'][number]): string => {
    const number = problems.findIndex((problem) => problem.code === code) + 1;
    const title = `title="${text(code ?? 'safe')} at ${tenths(timeMs)}"`;
    return code
      ? `<a href="#${text(code)}" class="${number ? 'problem' : ''}" ${title}>${number || '!'}</a>`
      : `<span class="safe" ${title}>✓</span>`;
  };
  const rows = [...new Set(singles.map(({ faults }) => faults[0]))].map((fault) => {
    const cells = phases.map((phase) =>
      singles
        .filter((trial) => trial.faults[0] === fault && trial.phase === phase)
        .map(markOf)
        .join(' '),
    );
    return `<tr><th scope="row">${text(fault)}</th>${cells.map((cell) => `<td>${cell}</td>`).join('')}</tr>`;
  });
  const pairs =
    trials.length > singles.length
      ? ` Flights with two faults, not shown here: ${trials.length - singles.length}.`
      : '';
  return `<h2>What was tried</h2><p>Each mark is one flight: ✓ was safe, a number is that problem, and ! is advice or an accepted problem.${pairs}</p>
<div class="grid"><table><tr><td></td>${phases.map((phase) => `<th scope="col">${text(phase)}</th>`).join('')}</tr>\n${rows.join('\n')}</table></div>`;
}

/** The result of a check as one HTML file, which needs no server and no script. */
export function pageOf(report: CheckReport): string {
  const { problems, advice, allowed, notJudged, flights } = report;
  const headline = headlineOf(report);
  return `<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>${headline} - ardrone-emulator check</title><style>${STYLE}</style>
<h1>${headline}</h1><p>ardrone-emulator check flew your client ${flights} times.</p>
${problems.map((problem, index) => sectionOf(problem, `${index + 1}.`)).join('\n')}
${[...advice.map((remark) => sectionOf(remark, 'Advice:')), ...allowed.map((remark) => sectionOf(remark, 'Accepted:'))].join('\n')}
${gridOf(report)}
${[...describeNotApplicable(report), ...notJudged].map((line) => `<p>${text(line)}</p>`).join('\n')}
</html>
`;
}
