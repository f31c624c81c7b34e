import { evaluateArithmetic } from './arithmetic.ts';
import { checkLimit, ShellError } from './errors.ts';
import { PER_STEP, SHELL_LIMITS } from './limits.ts';
import { Pattern } from './patterns/pattern.ts';
import { parseWildcards } from './patterns/syntax.ts';
import type { Run } from './processes.ts';
import type { Shell } from './shell.ts';
import type { List, Word, WordPart } from './syntax/tree.ts';

/** A stretch of an expanded word. Only what a substitution gave outside quotes is split into fields. */
interface Piece {
  text: string;
  origin: 'quoted' | 'typed' | 'substituted';
  /** It is set for each argument of `"$@"` after the first. */
  startsField?: boolean;
}

type Parameter = Extract<WordPart, { type: 'parameter' }>;

const DEFAULT_SEPARATORS = ' \t\n';
/** Each argument counts as this many bytes more than its text, so that their number is limited too. */
const ARGUMENT_OVERHEAD_BYTES = 8;

const textOf = (pieces: Piece[]): string =>
  pieces.map(({ text, startsField }) => (startsField ? ` ${text}` : text)).join('');
const patternOf = (pieces: Piece[]): string =>
  pieces.map(({ text, origin }) => (origin === 'quoted' ? text.replace(/[*?[\]\\]/g, '\\$&') : text)).join('');
const hasWildcard = (pattern: string): boolean => /[*?]|\[./.test(pattern.replace(/\\./gs, '_'));
const unescaped = (pattern: string): string => pattern.replace(/\\(.)/gs, '$1');

/** Gives the start and end of each field of a text, as the variable IFS divides it. */
export function* fieldRanges(text: string, shell: Shell): Generator<[start: number, end: number]> {
  const separators = new Set(shell.variables.get('IFS') ?? DEFAULT_SEPARATORS);
  const isBlank = (at: number): boolean => separators.has(text[at]) && DEFAULT_SEPARATORS.includes(text[at]);
  let at = 0;
  while (isBlank(at)) at++;
  while (at < text.length) {
    const start = at;
    while (at < text.length && !separators.has(text[at])) at++;
    yield [start, at];
    while (isBlank(at)) at++;
    if (separators.has(text[at])) at++;
    while (isBlank(at)) at++;
  }
}

/** Turns words into the text that a command gets: substitutions, then splitting into fields, then wildcards. */
export class Expansion {
  readonly #shell: Shell;
  readonly #outputOf: (body: List) => Run<string>;
  #bytes = 0;

  /** Make one for each command, because it limits the size of all that it gives. */
  constructor(shell: Shell, outputOf: (body: List) => Run<string>) {
    this.#shell = shell;
    this.#outputOf = outputOf;
  }

  *fields(words: Word[]): Run<string[]> {
    const fields: string[] = [];
    for (const word of words) {
      for (const field of this.#split(yield* this.#expand(word))) {
        const paths = this.#matchingPaths(patternOf(field));
        for (const text of paths.length > 0 ? paths : [field.map((piece) => piece.text).join('')]) fields.push(text);
        this.#count(paths.join().length + ARGUMENT_OVERHEAD_BYTES);
      }
    }
    return fields;
  }

  /** Expands a word to one text, as in an assignment. */
  *text(word: Word): Run<string> {
    return textOf(yield* this.#expand(word));
  }

  *pattern(word: Word): Run<Pattern> {
    return Pattern.ofWildcards(patternOf(yield* this.#expand(word)), this.#shell.job);
  }

  #count(bytes: number): void {
    this.#bytes += bytes;
    checkLimit(this.#bytes, SHELL_LIMITS.argumentBytes, 'bytes of arguments');
    this.#shell.job.spend(bytes / PER_STEP.textBytes);
  }

  *#expand(word: Word): Run<Piece[]> {
    const pieces: Piece[] = [];
    for (const part of word) {
      for (const piece of yield* this.#expandPart(part)) {
        this.#count(piece.text.length + 1);
        pieces.push(piece);
      }
    }
    return pieces;
  }

  *#expandPart(part: WordPart): Run<Piece[]> {
    const { job, variables, args } = this.#shell;
    const origin = part.quoted ? 'quoted' : 'substituted';
    switch (part.type) {
      case 'text':
        return [{ text: part.text, origin: part.quoted ? 'quoted' : 'typed' }];
      case 'command':
        return [{ text: withoutFinalNewlines(yield* this.#outputOf(part.body)), origin }];
      case 'arithmetic': {
        const expression = yield* job.nested(() => this.text(part.expression));
        return [{ text: String(evaluateArithmetic(expression, variables)), origin }];
      }
      case 'parameter': {
        if (part.name === '@' && !part.operator)
          return args.map((text, index) => ({ text, origin, startsField: index > 0 }));
        const value = yield* job.nested(() => this.#expandParameter(part));
        if (typeof value === 'string') return [{ text: value, origin }];
        return [
          { text: '', origin },
          ...value.map((piece): Piece => (piece.origin === 'typed' ? { ...piece, origin } : piece)),
        ];
      }
    }
  }

  *#expandParameter({ name, operator = '', argument = [] }: Parameter): Run<string | Piece[]> {
    const { variables, options, job } = this.#shell;
    const stored = this.#valueOf(name);
    const value = stored ?? '';
    const isSet = operator.startsWith(':') ? value !== '' : stored !== undefined;
    switch (operator.replace(/^:(?=.)/, '')) {
      case '-':
        return isSet ? value : yield* this.#expand(argument);
      case '+':
        return isSet ? yield* this.#expand(argument) : '';
      case '=':
        if (!isSet) variables.set(name, yield* this.text(argument));
        return this.#valueOf(name) ?? '';
      case '?':
        if (isSet) return value;
        throw new ShellError(`${name}: ${(yield* this.text(argument)) || 'parameter not set or null'}`);
    }
    if (stored === undefined && options.has('u')) throw new ShellError(`${name}: parameter not set`);
    if (operator === '') return value;
    job.spend(value.length / PER_STEP.textBytes);
    if (operator === 'length') return String(value.length);
    if (operator === ':') {
      const [offset, length] = (yield* this.text(argument))
        .split(':')
        .map((each) => Number(evaluateArithmetic(each, variables)));
      return value.slice(offset).slice(0, length);
    }
    if (operator[0] !== '/') return withoutMatch(value, operator, yield* this.pattern(argument));
    const [, search, replacement] = /^((?:\\.|[^/])*)\/?(.*)/s.exec(patternOf(yield* this.#expand(argument))) ?? [];
    const replace = (_: unknown, number: number) =>
      number === 1 || operator === '//' ? unescaped(replacement) : undefined;
    return search ? new Pattern(parseWildcards(search), job).replace(value, replace) : value;
  }

  #valueOf(name: string): string | undefined {
    const { args, children, options, pid, status, variables } = this.#shell;
    if (/^\d/.test(name)) return Number(name) === 0 ? this.#shell.name : args[Number(name) - 1];
    if (/^\w/.test(name)) return variables.get(name);
    if (name === '*' || name === '@') return args.join(variables.get('IFS')?.slice(0, 1) ?? ' ');
    return { '#': args.length, '?': status, $: pid, '!': children.at(-1)?.pid, '-': [...options].join('') }[
      name
    ]?.toString();
  }

  #split(pieces: Piece[]): Piece[][] {
    const fields: Piece[][] = [];
    let isOpen = false;
    const add = (piece: Piece): void => {
      if (!isOpen) fields.push([]);
      fields[fields.length - 1].push(piece);
      isOpen = true;
    };
    for (const piece of pieces) {
      const { text, origin, startsField } = piece;
      if (startsField) isOpen = false;
      if (origin !== 'substituted') add(piece);
      if (origin !== 'substituted' || text === '') continue;
      let lastEnd = 0;
      for (const [start, end] of fieldRanges(text, this.#shell)) {
        if (start > 0) isOpen = false;
        add({ text: text.slice(start, end), origin });
        lastEnd = end;
      }
      if (lastEnd < text.length) isOpen = false;
    }
    return fields;
  }

  #matchingPaths(pattern: string): string[] {
    if (!hasWildcard(pattern) || pattern.length > SHELL_LIMITS.patternStates / 2) return [];
    const shell = this.#shell;
    const { files } = shell.machine;
    let paths = [''];
    for (const [index, segment] of pattern.split('/').entries()) {
      const matcher = hasWildcard(segment) && Pattern.ofWildcards(segment, shell.job);
      paths = paths.flatMap((path) => {
        const parent = index === 0 ? '' : `${path}/`;
        shell.job.spend(1 / PER_STEP.files);
        if (!matcher) return parent + unescaped(segment);
        const directory = shell.resolve(parent || '.');
        if (files.kind(directory) !== 'directory') return [];
        const names = files.list(directory).map(({ name }) => name);
        shell.job.spend(names.length / PER_STEP.files);
        return names
          .filter((name) => (name[0] !== '.' || segment[0] === '.') && matcher.test(name))
          .map((name) => parent + name);
      });
    }
    return paths.filter(
      (path) =>
        files.kind(shell.resolve(path)) === 'directory' || (!path.endsWith('/') && files.kind(shell.resolve(path))),
    );
  }
}

function withoutFinalNewlines(text: string): string {
  let end = text.length;
  while (text[end - 1] === '\n') end--;
  return text.slice(0, end);
}

/** `#` removes the shortest start that matches and `##` the longest. `%` and `%%` do the same at the end. */
function withoutMatch(value: string, operator: string, pattern: Pattern): string {
  for (let tried = 0; tried <= value.length; tried++) {
    const length = operator.length === 1 ? tried : value.length - tried;
    const cut = operator[0] === '#' ? length : value.length - length;
    const [head, tail] = [value.slice(0, cut), value.slice(cut)];
    if (pattern.test(operator[0] === '#' ? head : tail)) return operator[0] === '#' ? tail : head;
  }
  return value;
}
