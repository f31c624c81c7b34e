import { writeFileSync } from 'node:fs';
import { dirname, extname } from 'node:path';
import { escapedJson } from '../support/text.ts';
import { UsageError } from '../support/usage-error.ts';
import { toJUnit } from './junit.ts';
import type { Report } from './report.ts';

const FORMATS: Record<string, (report: Report) => string> = {
  '.xml': toJUnit,
  '.json': (report) => escapedJson(report, 2),
};

/** Writes the report as JUnit XML or as JSON, depending on the file's extension. */
export function writeReport(file: string, report: Report): void {
  const format = FORMATS[extname(file).toLowerCase()];
  if (!format) {
    throw new UsageError(`The name of the report "${file}" tells no format. End it in .xml for JUnit, or in .json.`);
  }
  writeReportText(file, format(report));
}

export function writeReportText(file: string, text: string): void {
  try {
    writeFileSync(file, `${text}\n`);
  } catch (error) {
    const { code = 'unknown error' } = error as NodeJS.ErrnoException;
    const causes: Record<string, string> = {
      ENOENT: `there is no folder ${dirname(file)}. Make it first`,
      EISDIR: 'it is a folder. Name a file',
      EACCES: 'there is no permission. Choose another place',
      ENOSPC: 'the disk is full. Make room',
    };
    const causeAndCure = causes[code] ?? `the system says ${code}. Choose another place`;
    throw new UsageError(`The report ${file} cannot be written: ${causeAndCure}.`);
  }
}
