import { toJUnit } from '../../scenarios/reports/junit.ts';
import type { Report } from '../../scenarios/reports/report.ts';
import { writeReport } from '../../scenarios/reports/write-report.ts';
import { escapedJson } from '../../scenarios/support/text.ts';
import type { Emulator } from '../live/emulator.ts';
import { messagePageOf, runPageOf } from '../trace/html.ts';
import { WHOLE_RUN } from '../trace/trace-builder.ts';

/** Writes the file of `--report`. A run that never started has no emulator, and its page only says why. */
export function writeRunReport(file: string, report: Report, emulator?: Emulator): void {
  writeReport(file, {
    '.xml': () => toJUnit(report),
    '.json': () => escapedJson(report, 2),
    '.html': () =>
      emulator
        ? runPageOf(emulator.keepTrace(WHOLE_RUN).build({ source: 'live', ending: 'closed' }))
        : messagePageOf('No result', report.checks.flatMap(({ failure }) => failure?.message ?? []).join('\n')),
  });
}
