import type * as z from 'zod';
import { didYouMean, inline, printable } from './text.ts';
import { UsageError } from './usage-error.ts';

export type Path = readonly PropertyKey[];

/** What is wrong at a place in a value, and the cure, in whole sentences. */
export interface Problem {
  path: Path;
  text: string;
}

/** What is being checked. `root` starts each path. */
interface Whole {
  schema: z.ZodType;
  value: unknown;
  root: Path;
}

/** A part of the whole: what was given for it, and what is declared for it. */
interface Place {
  key: PropertyKey | undefined;
  value: unknown;
  schemas: z.ZodType[];
}

const MOST_PROBLEMS_SHOWN = 10;
const GIVE_KEYS = 'Give keys and values.';

const listOf = (keys: string[]): string => `The keys here are ${keys.join(', ')}.`;

/** The keys that an object may have, by the list of unknown ones in its issue, since an issue does not keep its schema. */
const knownKeys = new WeakMap<string[], string[]>();

/**
 * Checks a value that came from a program, in the words that a file would get. `name` starts each path, as in
 * `action.battery cannot be 150. Use at most 100.` The schema's own messages are the cures, so word them as such.
 */
export function checkValue<Schema extends z.ZodType>(value: unknown, schema: Schema, name: string): z.output<Schema> {
  const result = examine(value, schema, [name]);
  if ('data' in result) return result.data;
  throw refusal(result.problems, ({ text }) => text);
}

export function examine<Schema extends z.ZodType>(
  value: unknown,
  schema: Schema,
  root: Path = [],
): { data: z.output<Schema> } | { problems: Problem[] } {
  const result = schema.safeParse(value, { reportInput: true, error: defaultCure });
  if (result.success) return { data: result.data };
  return { problems: result.error.issues.flatMap((issue) => explain(issue, root, { schema, value, root })) };
}

/** One line for each of the first few problems. */
export function refusal<Item>(problems: Item[], toLine: (problem: Item) => string): UsageError {
  const lines = problems.slice(0, MOST_PROBLEMS_SHOWN).map(toLine);
  if (problems.length > lines.length) lines.push(`And ${problems.length - lines.length} more.`);
  return new UsageError(lines.join('\n'));
}

export function nameOf(path: Path): string {
  const name = path.map((key) => (typeof key === 'number' ? `[${key}]` : `.${printable(String(key))}`)).join('');
  return name.replace(/^\./, '') || 'the file';
}

function defaultCure(issue: z.core.$ZodRawIssue): string | undefined {
  switch (issue.code) {
    case 'invalid_type':
      return cureForType(issue.expected, issue.input);
    case 'invalid_value':
      return `Use ${issue.values.length > 1 ? 'one of ' : ''}${issue.values.join(', ')}.`;
    case 'invalid_union':
      return [...new Set(issue.errors.flatMap((issues) => issues[0]?.message ?? []))].join(' Or: ') || undefined;
    case 'too_small':
      return `Use ${issue.inclusive ? 'at least' : 'more than'} ${amount(issue.minimum, issue.origin)}.`;
    case 'too_big':
      return `Use ${issue.inclusive ? 'at most' : 'less than'} ${amount(issue.maximum, issue.origin)}.`;
    case 'unrecognized_keys': {
      const keys = Object.keys((issue.inst as z.ZodObject).shape);
      knownKeys.set(issue.keys, keys);
      return listOf(keys);
    }
    default:
      return undefined;
  }
}

function cureForType(expected: string, input: unknown): string {
  if (expected === 'number' && typeof input === 'string') {
    if (/^-?\d+,\d+$/.test(input)) return 'Write a decimal point, not a comma, and no thousands separator.';
    if (/^[\u2010-\u2015\u2212]/.test(input)) return 'Write a plain hyphen for the minus sign.';
    if (/\d/.test(input)) return 'Give a bare number, with no quotes or unit.';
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

function amount(limit: number | bigint, origin: string): string {
  const unit = { string: 'character', array: 'item' }[origin];
  return unit ? `${limit} ${unit}${limit === 1 ? '' : 's'}` : `${limit}`;
}

function explain(issue: z.core.$ZodIssue, parent: Path, whole: Whole): Problem[] {
  const path = [...parent, ...issue.path];
  if (issue.code === 'unrecognized_keys') {
    return issue.keys.map((key) =>
      problemAt([...path, key], () => `is not a known key. ${cureForKey(key, issue, placesAlong(path, whole))}`),
    );
  }
  if (issue.code === 'invalid_union') {
    // Of the choices that have the right type, the one that knows the most keys was meant.
    const [meant] = issue.errors
      .filter((issues) => !issues.some(isWrongType))
      .sort((one, other) => strangeKeysIn(one) - strangeKeysIn(other));
    if (meant) return meant.flatMap((inner) => explain(inner, path, whole));
  }
  return [problemAt(path, () => `${faultOf(issue.input)}. ${cureForValue(issue, placesAlong(path, whole)[0])}`)];
}

/** A cure takes a search, so only the few problems that are shown get their words. */
function problemAt(path: Path, words: () => string): Problem {
  return {
    path,
    get text() {
      return `${nameOf(path)} ${words()}`;
    },
  };
}

function cureForKey(key: string, issue: z.core.$ZodIssueUnrecognizedKeys, places: Place[]): string {
  const keys = knownKeys.get(issue.keys) ?? [];
  const hint = didYouMean(key, keys);
  return cureForColon(key, keys) ?? cureForLevel(key, places, hint !== '') ?? `${issue.message}${hint}`;
}

/** Without a space after its colon, YAML takes a key and its value for one word. */
function cureForColon(text: string, keys: string[]): string | undefined {
  const key = keys.find((each) => text.startsWith(`${each}:`));
  const value = key && text.slice(key.length + 1);
  return value && /^\S/.test(value) ? `Add a space after the colon, as in ${inline({ [key]: value })}.` : undefined;
}

/** For a key that is known further out, up to the list item that it is in, or one level further in. */
function cureForLevel(key: string, places: Place[], maybeMisspelt: boolean): string | undefined {
  const [here] = places;
  const { value } = inside(here, key);
  const item = places.findIndex((place) => typeof place.key !== 'string');
  const knows = (place: Place): boolean => keysAt(place).includes(key);
  const takes = (place: Place): boolean => accepts(inside(place, key), value);

  const outer = places.slice(1, item + 1).find(knows);
  const beside = outer && `Put it beside "${String(places[places.indexOf(outer) - 1].key)}", not inside it.`;
  if (outer && takes(outer)) return beside;

  const inner = keysAt(here)
    .map((each) => inside(here, each))
    .filter(knows);
  const homes = [
    inner.filter((place) => place.value !== undefined && takes(place)),
    inner.filter((place) => accepts(place, { [key]: value })),
    inner.length === 1 && !outer && !maybeMisspelt ? inner : [],
  ].find(({ length }) => length > 0);
  return homes ? `Put it under ${homes.map((place) => `"${String(place.key)}"`).join(' or ')}.` : beside;
}

function cureForValue(issue: z.core.$ZodIssue, place: Place): string {
  const { input, message } = issue;
  const keys = keysAt(place);
  if (typeof input === 'string') {
    const words = issue.code === 'invalid_value' ? issue.values.filter((value) => typeof value === 'string') : [];
    const hint = didYouMean(input, words);
    const cure = hint ? `${message}${hint}` : cureForColon(input, keys);
    if (cure) return cure;
  }
  if (message === GIVE_KEYS && keys.length > 0) {
    const example = exampleAt(place) ?? withExample(place, input) ?? withKey(place, input);
    return example ? `Give keys and values, as in ${inline(example)}.` : `${message} ${listOf(keys)}`;
  }
  const meant = typeof input === 'string' && withKey(place, input);
  return meant && !message.includes(inline(meant)) ? `${message} Did you mean ${inline(meant)}?` : message;
}

/** For a key that came without its value. */
function withExample(place: Place, key: unknown): object | undefined {
  const example = typeof key === 'string' ? exampleAt(inside(place, key)) : undefined;
  return example === undefined ? undefined : { [String(key)]: example };
}

/** For a value that came without its key. A list's item could be too many things to guess at. */
function withKey(place: Place, value: unknown): object | undefined {
  if (typeof place.key !== 'string' || !['string', 'number'].includes(typeof value)) return undefined;
  return keysAt(place)
    .map((key) => ({ [key]: value }))
    .find((object) => accepts(place, object));
}

/** From the end of the path out to the whole value. */
function placesAlong(path: Path, { schema, value, root }: Whole): Place[] {
  const places: Place[] = [{ key: undefined, value, schemas: [schema] }];
  for (const key of path.slice(root.length)) places.unshift(inside(places[0], key));
  return places;
}

function inside({ value, schemas }: Place, key: PropertyKey): Place {
  const inner = schemas.flatMap(layersOf).flatMap(({ _zod: { def } }) => {
    if (def.type === 'array') return typeof key === 'number' ? [def.element] : [];
    return def.type === 'object' && Object.hasOwn(def.shape, key) ? [def.shape[String(key)]] : [];
  });
  return { key, value: (value as Record<PropertyKey, unknown> | undefined)?.[key], schemas: inner as z.ZodType[] };
}

/** A declaration, and all that it wraps or chooses between. */
function layersOf(schema: z.core.$ZodType): z.core.$ZodTypes[] {
  const layer = schema as z.core.$ZodTypes;
  const { def } = layer._zod;
  if ('innerType' in def) return [layer, ...layersOf(def.innerType)];
  if (def.type === 'pipe') return [layer, ...layersOf(def.in)];
  if (def.type === 'lazy') return [layer, ...layersOf(def.getter())];
  return def.type === 'union' ? [layer, ...def.options.flatMap(layersOf)] : [layer];
}

function keysAt({ schemas }: Place): string[] {
  return schemas
    .flatMap(layersOf)
    .flatMap(({ _zod: { def } }) => (def.type === 'object' ? Object.keys(def.shape) : []));
}

function exampleAt({ schemas }: Place): unknown {
  return schemas.flatMap((schema) => schema.meta()?.examples ?? [])[0];
}

function accepts({ schemas }: Place, value: unknown): boolean {
  return schemas.some((schema) => schema.safeParse(value).success);
}

function isWrongType(issue: z.core.$ZodIssue): boolean {
  if (issue.path.length > 0) return false;
  if (issue.code === 'invalid_union') return issue.errors.every((issues) => issues.some(isWrongType));
  if (issue.code === 'invalid_value') return issue.values.every((value) => typeof value !== typeof issue.input);
  return issue.code === 'invalid_type';
}

function strangeKeysIn(issues: z.core.$ZodIssue[]): number {
  return issues.reduce((sum, issue) => {
    if (issue.path.length > 0) return sum;
    if (issue.code === 'invalid_union') return sum + Math.max(...issue.errors.map(strangeKeysIn));
    return sum + (issue.code === 'unrecognized_keys' ? issue.keys.length : 0);
  }, 0);
}

function faultOf(input: unknown): string {
  if (input === undefined) return 'is missing';
  if (input === null) return 'is empty';
  if (typeof input === 'object' || typeof input === 'function') return 'is not valid';
  return `cannot be ${typeof input === 'string' ? JSON.stringify(input.slice(0, 60)) : String(input)}`;
}
