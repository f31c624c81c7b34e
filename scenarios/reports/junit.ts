import { escapeMarkup } from '../support/text.ts';
import { type Check, describeFinding, type Report } from './report.ts';

/**
 * Characters to escape. XML 1.0 forbids most of them, even as character references. The rest would mislead a reader.
 */
const UNSAFE_IN_XML = /(?![\t\n])[\p{Cc}\p{Cs}\p{Zl}\p{Zp}\p{Bidi_Control}\ufffe\uffff]/gu;

const text = (raw: string): string =>
  escapeMarkup(raw).replace(
    UNSAFE_IN_XML,
    (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`,
  );

const attributes = (values: Record<string, string | number>): string =>
  Object.entries(values)
    .map(([name, value]) => ` ${name}="${text(String(value)).replaceAll('\n', '&#10;')}"`)
    .join('');

const secondsOf = (durationMs: number): string => (durationMs / 1000).toFixed(3);

/**
 * Gives each check a name of its own, since some viewers keep only the first test case of a name. Steps are first in the
 * list, so the index gives the step number, which also keeps them in order where names are sorted.
 */
function namesOf(checks: Check[]): string[] {
  const counts = new Map<string, number>();
  return checks.map(({ kind, label }, index) => {
    if (kind === 'step') return `${index + 1}. ${label}`;
    const count = (counts.get(label) ?? 0) + 1;
    counts.set(label, count);
    return count > 1 ? `${label} (${count})` : label;
  });
}

/** Viewers merge the reports of a pipeline by class and name, so the class holds all that tells two runs apart. */
function classOf({ name, settings }: Report): string {
  const parts = Object.entries(settings).map(([key, value]) => `${key} ${value}`);
  return parts.length > 0 ? `${name} (${parts.join(', ')})` : name;
}

function testCase({ kind, status, startMs = 0, endMs = startMs, failure }: Check, name: string, report: Report) {
  const start = `    <testcase${attributes({ classname: classOf(report), name, time: secondsOf(endMs - startMs) })}`;
  if (status === 'passed') return `${start}/>`;
  const inner = failure
    ? `<failure${attributes({ type: kind, message: failure.message })}>${text([failure.message, ...failure.details].join('\n'))}</failure>`
    : `<skipped${attributes(report.notApplicable ? { message: report.notApplicable } : {})}/>`;
  return `${start}>\n      ${inner}\n    </testcase>`;
}

/** One test suite, with a test case for each check and the findings as its output. */
export function toJUnit(report: Report): string {
  const { name, startedAt, durationMs, settings, checks, findings, caveats = [] } = report;
  const names = namesOf(checks);
  const count = (status: Check['status']): number => checks.filter((check) => check.status === status).length;
  const totals = { name, tests: checks.length, failures: count('failed'), errors: 0, time: secondsOf(durationMs) };
  const output = [...findings.map((finding) => `${describeFinding(finding)} ${finding.cure}`), ...caveats].join('\n');
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites${attributes(totals)}>`,
    `  <testsuite${attributes({ ...totals, skipped: count('skipped'), timestamp: startedAt.slice(0, 19) })}>`,
    '    <properties>',
    ...Object.entries(settings).map(([name, value]) => `      <property${attributes({ name, value })}/>`),
    '    </properties>',
    ...checks.map((check, index) => testCase(check, names[index], report)),
    `    <system-out>${text(output)}</system-out>`,
    '  </testsuite>',
    '</testsuites>',
  ].join('\n');
}
