// Parses POSIX regular expressions and wildcard patterns into one kind of tree.
import { CommandError, checkLimit, Unsupported } from '../errors.ts';
import { SHELL_LIMITS } from '../limits.ts';

export type PatternNode =
  | { type: 'character'; accepts(character: string): boolean }
  | { type: 'place'; holds(text: string, at: number): boolean }
  | { type: 'sequence' | 'choice'; nodes: PatternNode[] }
  | { type: 'group'; number: number; node: PatternNode }
  | { type: 'repeat'; min: number; max: number; node: PatternNode };

export const CHARACTER_CLASSES = new Map(
  Object.entries({
    alnum: /[A-Za-z\d]/,
    alpha: /[A-Za-z]/,
    blank: /[ \t]/,
    digit: /\d/,
    lower: /[a-z]/,
    print: /[ -~]/,
    punct: /[!-/:-@[-`{-~]/,
    space: /[ \t-\r]/,
    upper: /[A-Z]/,
    xdigit: /[\dA-Fa-f]/,
  }),
);

const ANY: PatternNode = { type: 'character', accepts: () => true };
const literal = (wanted: string): PatternNode => ({ type: 'character', accepts: (character) => character === wanted });
const oneOf = (set: RegExp): PatternNode => ({ type: 'character', accepts: (character) => set.test(character) });
const place = (holds: (text: string, at: number) => boolean): PatternNode => ({ type: 'place', holds });
const isWordAt = (text: string, at: number): boolean => /\w/.test(text[at] ?? '');

export const START = place((_, at) => at === 0);
export const END = place((text, at) => at === text.length);
export const NO_WORD_BEFORE = place((text, at) => !isWordAt(text, at - 1));
export const NO_WORD_AFTER = place((text, at) => !isWordAt(text, at));
export const sequence = (...nodes: PatternNode[]): PatternNode => ({ type: 'sequence', nodes });
export const parseFixed = (text: string): PatternNode => ({ type: 'sequence', nodes: Array.from(text, literal) });

const ESCAPES: Record<string, PatternNode> = {
  n: literal('\n'),
  r: literal('\r'),
  t: literal('\t'),
  w: oneOf(/\w/),
  W: oneOf(/\W/),
  s: oneOf(/[ \t-\r]/),
  S: oneOf(/[^ \t-\r]/),
  b: place((text, at) => isWordAt(text, at - 1) !== isWordAt(text, at)),
  '<': place((text, at) => !isWordAt(text, at - 1) && isWordAt(text, at)),
  '>': place((text, at) => isWordAt(text, at - 1) && !isWordAt(text, at)),
};

/** Splits a pattern into bracket expressions, escaped characters and plain ones. */
function tokensOf(source: string, token: RegExp): string[] {
  checkLimit(source.length, SHELL_LIMITS.patternStates, 'bytes in a pattern');
  return source.match(token) ?? [];
}
const REGEX_TOKEN = /\[\^?\]?(?:\[:[a-z]+:\]|\[(?!:[a-z]+:\])|[^[\]])*\]|\\.|./gs;
const WILDCARD_TOKEN = /\[[!^]?\]?(?:\[:[a-z]+:\]|\[(?!:[a-z]+:\])|\\.|[^[\]\\])*\]|\\.|./gs;

function parseBracket(members: string, negated: boolean): PatternNode {
  const accepted = new Uint8Array(256);
  for (const [, name, from, to = from] of members.matchAll(/\[:([a-z]+):\]|(.)(?:-(.))?/gs)) {
    if (from !== undefined) accepted.fill(1, from.charCodeAt(0), to.charCodeAt(0) + 1);
    else
      for (const code of accepted.keys())
        if (CHARACTER_CLASSES.get(name)?.test(String.fromCharCode(code))) accepted[code] = 1;
  }
  return { type: 'character', accepts: (character) => (accepted[character.charCodeAt(0)] === 1) !== negated };
}

export function parseWildcards(source: string): PatternNode {
  const nodes = tokensOf(source, WILDCARD_TOKEN).map((token): PatternNode => {
    if (token === '*') return { type: 'repeat', min: 0, max: Infinity, node: ANY };
    if (token === '?') return ANY;
    if (token.length <= 2) return token === '[]' ? parseFixed(token) : literal(token.slice(-1));
    const negated = '!^'.includes(token[1]);
    return parseBracket(token.slice(negated ? 2 : 1, -1).replace(/\\(.)/gs, '$1'), negated);
  });
  return { type: 'sequence', nodes };
}

export function parseRegex(source: string, extended: boolean): PatternNode {
  const bad = (why: string): CommandError => new CommandError(`bad regex '${source}': ${why}`, 2);
  // In a basic expression these are operators with a backslash, and plain characters without.
  const swap = (token: string): string =>
    /^[(){}|+?]$/.test(token) ? `\\${token}` : token.replace(/^\\([(){}|+?])$/, '$1');
  const tokens = tokensOf(source, REGEX_TOKEN).map((token) => (extended ? token : swap(token)));
  let at = 0;
  let groups = 0;
  const endsBranch = (): boolean => at === tokens.length || tokens[at] === '|' || tokens[at] === ')';

  function readChoice(depth: number): PatternNode {
    const nodes = [readBranch(depth)];
    while (tokens[at] === '|') {
      at++;
      nodes.push(readBranch(depth));
    }
    return { type: 'choice', nodes };
  }

  function readBranch(depth: number): PatternNode {
    const nodes: PatternNode[] = [];
    while (!endsBranch()) {
      let node = readAtom(nodes.length === 0, depth);
      for (let repeats = 0; node !== START && /^[*+?{]$/.test(tokens[at] ?? ''); repeats++) {
        checkLimit(depth + repeats, SHELL_LIMITS.nesting, 'levels of nesting');
        node = { type: 'repeat', ...readCounts(), node };
      }
      nodes.push(node);
    }
    return { type: 'sequence', nodes };
  }

  function readCounts(): { min: number; max: number } {
    const token = tokens[at++];
    if (token !== '{') return { min: token === '+' ? 1 : 0, max: token === '?' ? 1 : Infinity };
    const end = tokens.indexOf('}', at);
    const counts = end > 0 && /^(\d+)(?:,(\d*))?$/.exec(tokens.slice(at, end).join(''));
    if (!counts) throw bad('Invalid content of \\{\\}');
    at = end + 1;
    const [, min, max = min] = counts;
    return { min: Number(min), max: max === '' ? Infinity : Number(max) };
  }

  function readAtom(isFirst: boolean, depth: number): PatternNode {
    const token = tokens[at++];
    if (token === '(') {
      checkLimit(depth + 1, SHELL_LIMITS.nesting, 'levels of nesting');
      const group = { type: 'group', number: ++groups, node: readChoice(depth + 1) } as const;
      if (tokens[at++] !== ')') throw bad('Unmatched ( or \\(');
      return group;
    }
    if (token === '.') return ANY;
    if (token === '^' && (extended || isFirst)) return START;
    if (token === '$' && (extended || endsBranch())) return END;
    if (token === '[') throw bad('Unmatched [ or [^');
    if (token[0] === '[') return parseBracket(token.slice(token[1] === '^' ? 2 : 1, -1), token[1] === '^');
    if (/^\\[1-9]$/.test(token)) throw new Unsupported(`bad regex '${source}': back references are not supported`, 2);
    return (token[0] === '\\' && ESCAPES[token[1]]) || literal(token.slice(-1));
  }

  const node = readChoice(0);
  if (at < tokens.length) throw bad('Unmatched ) or \\)');
  return node;
}
