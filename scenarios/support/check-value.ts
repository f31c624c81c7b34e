import type * as z from 'zod';
import { accepts, childOf, exampleAt, keysAt, type Position } from './schema-positions.ts';
import { adviceForMistypedNumber, didYouMean, formatInline, hintFirst, printable } from './text.ts';
import { UsageError } from './usage-error.ts';

export type Path = readonly PropertyKey[];

/** One validation error. `text` says what is wrong at `path` and how to fix it, in whole sentences. */
export interface Problem {
  path: Path;
  text: string;
}

/** The whole value that is being validated, with its schema. `root` is the prefix of every error's path. */
interface ValidatedValue {
  schema: z.ZodType;
  value: unknown;
  root: Path;
}

const MAX_PROBLEMS_SHOWN = 10;
const GIVE_KEYS = 'Give keys and values.';

const listOf = (keys: string[]): string => `The keys here are ${keys.join(', ')}.`;

/**
 * Maps the `keys` array of an `unrecognized_keys` issue to the keys that the object allows. A finished zod issue no
 * longer refers to its schema, so they are saved here.
 */
const knownKeys = new WeakMap<string[], string[]>();

/**
 * Validates a value that a program passed in, with the same messages that a file gets. `name` starts each path, as in
 * `action.battery cannot be 150. Use at most 100.` The schema's messages are shown as the advice, so word them as
 * instructions.
 */
export function checkValue<Schema extends z.ZodType>(value: unknown, schema: Schema, name: string): z.output<Schema> {
  const result = validate(value, schema, [name]);
  if ('data' in result) return result.data;
  throw problemsToError(result.problems, ({ text }) => text);
}

export function validate<Schema extends z.ZodType>(
  value: unknown,
  schema: Schema,
  root: Path = [],
): { data: z.output<Schema> } | { problems: Problem[] } {
  const result = schema.safeParse(value, { reportInput: true, error: defaultAdvice });
  if (result.success) return { data: result.data };
  return { problems: result.error.issues.flatMap((issue) => explain(issue, root, { schema, value, root })) };
}

/** Builds an error with one line for each of the first few problems. */
export function problemsToError<Item>(problems: Item[], toLine: (problem: Item) => string): UsageError {
  const lines = problems.slice(0, MAX_PROBLEMS_SHOWN).map(toLine);
  if (problems.length > lines.length) lines.push(`And ${problems.length - lines.length} more.`);
  return new UsageError(lines.join('\n'));
}

export function formatPath(path: Path): string {
  const name = path.map((key) => (typeof key === 'number' ? `[${key}]` : `.${printable(String(key))}`)).join('');
  return name.replace(/^\./, '') || 'the file';
}

function defaultAdvice(issue: z.core.$ZodRawIssue): string | undefined {
  switch (issue.code) {
    case 'invalid_type':
      return adviceForType(issue.expected, issue.input);
    case 'invalid_value':
      return `Use ${issue.values.length > 1 ? 'one of ' : ''}${issue.values.join(', ')}.`;
    case 'invalid_union':
      return [...new Set(issue.errors.flatMap((issues) => issues[0]?.message ?? []))].join(' Or: ') || undefined;
    case 'too_small':
      return `Use ${issue.inclusive ? 'at least' : 'more than'} ${formatLimit(issue.minimum, issue.origin)}.`;
    case 'too_big':
      return `Use ${issue.inclusive ? 'at most' : 'less than'} ${formatLimit(issue.maximum, issue.origin)}.`;
    case 'unrecognized_keys': {
      const keys = Object.keys((issue.inst as z.ZodObject).shape);
      knownKeys.set(issue.keys, keys);
      return listOf(keys);
    }
    default:
      return undefined;
  }
}

function adviceForType(expected: string, input: unknown): string {
  if (expected === 'number' && typeof input === 'string' && /\d/.test(input)) {
    return adviceForMistypedNumber(input) ?? 'Give a bare number, with no quotes or unit.';
  }
  if (expected === 'string' && typeof input === 'number') return 'Put it in quotes to make it text.';
  if (expected === 'object' || expected === 'record') return GIVE_KEYS;
  const words: Record<string, string> = {
    array: 'a list',
    string: 'text',
    int: 'a whole number',
    boolean: 'true or false',
  };
  return `Give ${words[expected] ?? `a ${expected}`}.`;
}

function formatLimit(limit: number | bigint, origin: string): string {
  const unit = { string: 'character', array: 'item' }[origin];
  return unit ? `${limit} ${unit}${limit === 1 ? '' : 's'}` : `${limit}`;
}

function explain(issue: z.core.$ZodIssue, parent: Path, validated: ValidatedValue): Problem[] {
  const path = [...parent, ...issue.path];
  if (issue.code === 'unrecognized_keys') {
    return issue.keys.map((key) =>
      problemAt(
        [...path, key],
        () => `is not a known key. ${adviceForKey(key, issue, positionsAlong(path, validated))}`,
      ),
    );
  }
  if (issue.code === 'invalid_union') {
    // Among the union members of the right type, assume that the one with the fewest unknown keys was meant.
    const [meant] = issue.errors
      .filter((issues) => !issues.some(isWrongType))
      .sort((one, other) => countUnknownKeys(one) - countUnknownKeys(other));
    if (meant) return meant.flatMap((inner) => explain(inner, path, validated));
  }
  return [
    problemAt(
      path,
      () => `${describeInvalid(issue.input)}. ${adviceForValue(issue, positionsAlong(path, validated)[0])}`,
    ),
  ];
}

/** `text` is computed on demand, because finding advice means searching the schema and few problems are shown. */
function problemAt(path: Path, words: () => string): Problem {
  return {
    path,
    get text() {
      return `${formatPath(path)} ${words()}`;
    },
  };
}

function adviceForKey(key: string, issue: z.core.$ZodIssueUnrecognizedKeys, positions: Position[]): string {
  const keys = knownKeys.get(issue.keys) ?? [];
  const hint = didYouMean(key, keys);
  return adviceForColon(key, keys) ?? adviceForNesting(key, positions, hint !== '') ?? hintFirst(hint, issue.message);
}

/** Detects a missing space after a colon, which makes YAML read the key and its value as one word. */
function adviceForColon(text: string, keys: string[]): string | undefined {
  const key = keys.find((each) => text.startsWith(`${each}:`));
  const value = key && text.slice(key.length + 1);
  return value && /^\S/.test(value)
    ? `Add a space after the colon, as in ${formatInline({ [key]: value })}.`
    : undefined;
}

/**
 * Suggests moving a key that is at the wrong nesting level. It looks outwards as far as the enclosing list item, and
 * one level inwards.
 */
function adviceForNesting(key: string, positions: Position[], maybeMisspelt: boolean): string | undefined {
  const [here] = positions;
  const { value } = childOf(here, key);
  const item = positions.findIndex((position) => typeof position.key !== 'string');
  const knows = (position: Position): boolean => keysAt(position).includes(key);
  const takes = (position: Position): boolean => accepts(childOf(position, key), value);

  const outer = positions.slice(1, item + 1).find(knows);
  const beside = outer && `Put it beside "${String(positions[positions.indexOf(outer) - 1].key)}", not inside it.`;
  if (outer && takes(outer)) return beside;

  const inner = keysAt(here)
    .map((each) => childOf(here, each))
    .filter(knows);
  const candidates = [
    inner.filter((position) => position.value !== undefined && takes(position)),
    inner.filter((position) => accepts(position, { [key]: value })),
    inner.length === 1 && !outer && !maybeMisspelt ? inner : [],
  ].find(({ length }) => length > 0);
  return candidates
    ? `Put it under ${candidates.map((position) => `"${String(position.key)}"`).join(' or ')}.`
    : beside;
}

function adviceForValue(issue: z.core.$ZodIssue, position: Position): string {
  const { input, message } = issue;
  const keys = keysAt(position);
  if (typeof input === 'string') {
    if (/\s\/\//.test(input)) return 'Start a comment with #, since YAML reads // as part of the value.';
    const words = issue.code === 'invalid_value' ? issue.values.filter((value) => typeof value === 'string') : [];
    const hint = didYouMean(input, words);
    const cure = hint ? hintFirst(hint, message) : adviceForColon(input, keys);
    if (cure) return cure;
  }
  if (message === GIVE_KEYS && keys.length > 0) {
    const example = exampleAt(position) ?? withExample(position, input) ?? withKey(position, input);
    return example ? `Give keys and values, as in ${formatInline(example)}.` : `${message} ${listOf(keys)}`;
  }
  const meant = typeof input === 'string' && withKey(position, input);
  return meant && !message.includes(formatInline(meant)) ? `Did you mean ${formatInline(meant)}? ${message}` : message;
}

/** If the user wrote a key without a value, returns that key with an example value. */
function withExample(position: Position, key: unknown): object | undefined {
  const example = typeof key === 'string' ? exampleAt(childOf(position, key)) : undefined;
  return example === undefined ? undefined : { [String(key)]: example };
}

/**
 * If the user wrote a value without its key, returns it under the first key that accepts it. List items are skipped,
 * because too many keys could fit.
 */
function withKey(position: Position, value: unknown): object | undefined {
  if (typeof position.key !== 'string' || !['string', 'number'].includes(typeof value)) return undefined;
  return keysAt(position)
    .map((key) => ({ [key]: value }))
    .find((object) => accepts(position, object));
}

/** Returns the position at `path` and all of its ancestors, innermost first. */
function positionsAlong(path: Path, { schema, value, root }: ValidatedValue): Position[] {
  const positions: Position[] = [{ key: undefined, value, schemas: [schema] }];
  for (const key of path.slice(root.length)) positions.unshift(childOf(positions[0], key));
  return positions;
}

function isWrongType(issue: z.core.$ZodIssue): boolean {
  if (issue.path.length > 0) return false;
  if (issue.code === 'invalid_union') return issue.errors.every((issues) => issues.some(isWrongType));
  if (issue.code === 'invalid_value') return issue.values.every((value) => typeof value !== typeof issue.input);
  return issue.code === 'invalid_type';
}

function countUnknownKeys(issues: z.core.$ZodIssue[]): number {
  return issues.reduce((sum, issue) => {
    if (issue.path.length > 0) return sum;
    if (issue.code === 'invalid_union') return sum + Math.max(...issue.errors.map(countUnknownKeys));
    return sum + (issue.code === 'unrecognized_keys' ? issue.keys.length : 0);
  }, 0);
}

function describeInvalid(input: unknown): string {
  if (input === undefined) return 'is missing';
  if (input === null) return 'is empty';
  if (typeof input === 'object' || typeof input === 'function') return 'is not valid';
  return `cannot be ${typeof input === 'string' ? JSON.stringify(input.slice(0, 60)) : String(input)}`;
}
