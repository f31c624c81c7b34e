// The other ways in which people write a word, a number or a truth value in a file. Reading a file and its JSON Schema
// use the same patterns, so that an editor and the emulator agree. JSON Schema has no flags, so case is spelt out.
import type * as z from 'zod';
import { accepts, childOf, type Position, wordsAt } from './schema-positions.ts';

export const UNSIGNED_NUMBER_PATTERN = '(?:\\d+(?:\\.\\d*)?|\\.\\d+)(?:[Ee][-+]?\\d+)?';
export const NUMBER_PATTERN = `[-+]?${UNSIGNED_NUMBER_PATTERN}`;

const TRUTH_WORDS = { true: ['true', 'yes', 'on'], false: ['false', 'no', 'off'] };

/** A pattern for any of the words in any case. `takingOff` also matches `taking off`, `taking-off` and `TAKING_OFF`. */
export function anySpellingOf(words: readonly string[]): string {
  const patternOf = (word: string): string =>
    word
      .split(/[ _-]|(?<=[a-z])(?=[A-Z])/)
      .map((part) => part.replace(/[.*+?^${}()|[\]\\]/g, '\\$&').replace(/[a-z]/gi, eitherCase))
      .join('[ _-]?');
  return `(?:${words.map(patternOf).join('|')})`;
}

const eitherCase = (letter: string): string => `[${letter.toUpperCase()}${letter.toLowerCase()}]`;

/** The pattern of the text that is read as this value. */
export function patternForValue(value: string | number | boolean): string {
  if (typeof value === 'number') return `${value}(?:\\.0*)?`;
  return anySpellingOf(typeof value === 'boolean' ? TRUTH_WORDS[`${value}`] : [value]);
}

const IS_NUMBER = new RegExp(`^${NUMBER_PATTERN}$`);
const spellingTests = new Map<string | boolean, RegExp>();

function isSpellingOf(text: string, value: string | boolean): boolean {
  const test = spellingTests.get(value) ?? new RegExp(`^${patternForValue(value)}$`);
  spellingTests.set(value, test);
  return test.test(text);
}

/**
 * Returns a copy of `data` in which text such as `Hovering`, `yes` or `"1"` is replaced by what the schema wants in its
 * place. Text is replaced only if the schema refuses it, and accepts exactly one reading of it.
 */
export const withStandardSpellings = (data: unknown, schema: z.ZodType): unknown =>
  respell({ key: undefined, value: data, schemas: [schema] });

function respell(position: Position): unknown {
  const { value, schemas } = position;
  if (schemas.length === 0) return value;
  if (typeof value === 'string') return readingOf(value, position);
  if (Array.isArray(value)) return value.map((_, index) => respell(childOf(position, index)));
  if (typeof value !== 'object' || value === null) return value;
  return Object.fromEntries(Object.keys(value).map((key) => [key, respell(childOf(position, key))]));
}

function readingOf(text: string, position: Position): unknown {
  const readings: unknown[] = [...new Set(wordsAt(position)), true, false].filter((each) => isSpellingOf(text, each));
  if (IS_NUMBER.test(text)) readings.push(Number(text));
  if (readings.length === 0 || accepts(position, text)) return text;
  const accepted = readings.filter((reading) => accepts(position, reading));
  return accepted.length === 1 ? accepted[0] : text;
}
