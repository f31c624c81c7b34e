import { writeFileSync } from 'node:fs';
import { dirname, extname } from 'node:path';
import { UsageError } from '../support/usage-error.ts';

type Formats = Record<'.xml' | '.json' | '.html', () => string>;

const extensionOf = (file: string): string => extname(file).toLowerCase();

export const isPageFile = (file: string | undefined): boolean => file !== undefined && extensionOf(file) === '.html';

/** Writes a report in the format that the file's extension asks for. */
export function writeReport(file: string, formats: Formats): void {
  const format: (() => string) | undefined = formats[extensionOf(file) as keyof Formats];
  if (!format) {
    throw new UsageError(
      `The name of the report "${file}" tells no format. End it in .xml for JUnit, in .json, or in .html.`,
    );
  }
  writeReportText(file, format());
}

function writeReportText(file: string, text: string): void {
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
