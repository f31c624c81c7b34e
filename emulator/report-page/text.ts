import { escapeControls } from '../../scenarios/support/text.ts';

/** The escape sequences that set a terminal's colours and styles. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: The escape character is what it looks for.
const COLOUR_CODES = /\x1b\[[\d;:]*m/g;
const TAB_COLUMNS = '    ';

/** Makes a line of a client's output readable: colours are dropped, and other control characters are spelt out. */
export const plainOutput = (line: string): string =>
  escapeControls(line.replace(COLOUR_CODES, '').replaceAll('\t', TAB_COLUMNS));

export const seconds = (timeMs: number, digits = 1): string => `${(timeMs / 1000).toFixed(digits)} s`;

export const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;
