const MAX_QUOTED_CHARACTERS = 120;
const MAX_SUGGESTIONS = 3;
const SHORT_ESCAPES: Record<string, string> = { '\r': '\\r', '\n': '\\n', '\t': '\\t', '\0': '\\0' };

/** Control characters, Unicode line and paragraph separators, and the characters that change the direction of text. */
const UNSAFE = /[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu;

const hex = (character: string, digits: number): string => character.charCodeAt(0).toString(16).padStart(digits, '0');
const escaped = (character: string): string =>
  SHORT_ESCAPES[character] ?? (character > '\xff' ? `\\u${hex(character, 4)}` : `\\x${hex(character, 2)}`);

/** Escapes control characters, so that the text is one line and safe to print in a terminal. All other text is kept. */
export const escapeControls = (text: string): string => text.replace(UNSAFE, escaped);

export const escapeControlsInLines = (text: string): string => text.split('\n').map(escapeControls).join('\n');

const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

/** Escapes the characters that have a meaning in HTML and XML, in text or in an attribute in double quotes. */
export const escapeMarkup = (text: string): string => text.replace(/[&<>"]/g, (character) => ENTITIES[character]);

/**
 * Like `JSON.stringify`, but safe to print in a terminal, and it parses to the same value. `JSON.stringify` alone lets
 * U+009B through, which starts an escape sequence.
 */
export function escapedJson(value: unknown, indent?: number): string {
  return JSON.stringify(value, undefined, indent).replace(UNSAFE, (character) =>
    character === '\n' ? character : `\\u${hex(character, 4)}`,
  );
}

/**
 * Counts the values in JSON text, approximately: an empty array or object counts one too many. It does not parse the
 * text, because callers use the count to decide whether parsing is affordable.
 */
export function countJsonValues(json: string): number {
  let values = 0;
  let quoted = false;
  for (let at = 0; at < json.length; at++) {
    if (json[at] === '\\') at++;
    else if (json[at] === '"') quoted = !quoted;
    else if (!quoted && ',[{'.includes(json[at])) values++;
  }
  return values;
}

/** Shortens untrusted text and escapes all but printable ASCII, so that it is safe in any terminal or report. */
export function printable(text: string): string {
  const shown = text.slice(0, MAX_QUOTED_CHARACTERS).replace(/[^ -~]/g, escaped);
  return text.length > MAX_QUOTED_CHARACTERS ? `${shown}...` : shown;
}

/** Formats a value on one line in YAML flow style, as in `{ flight: hovering }`. */
export function formatInline(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(formatInline).join(', ')}]`;
  if (typeof value !== 'object' || value === null) return printable(String(value));
  const entries = Object.entries(value).filter(([, each]) => each !== undefined);
  return `{ ${entries.map(([key, each]) => `${printable(key)}: ${formatInline(each)}`).join(', ')} }`;
}

/** The word most like `wrong`, if any is close enough to be what was meant. */
export function nearest(wrong: string, words: Iterable<string>): string | undefined {
  let best: string | undefined;
  let bestDistance = Math.max(2, Math.floor(wrong.length / 3)) + 1;
  for (const word of words) {
    if (Math.abs(word.length - wrong.length) >= bestDistance) continue;
    const distance = editDistance(wrong.toLowerCase(), word.toLowerCase());
    if (distance < bestDistance) [best, bestDistance] = [word, distance];
  }
  return best;
}

/** Returns " Did you mean ...?" with a leading space, or an empty string if no word is similar enough. */
export const didYouMean = (wrong: string, words: Iterable<string>): string =>
  asSuggestion(suggestionsFor(wrong, [...words]));

export const asSuggestion = (meant: string[]): string =>
  meant.length === 0 ? '' : ` Did you mean ${escapeControls(meant.join(' or '))}?`;

/** Puts the result of `didYouMean` before the general advice, which may be a long list. */
export const hintFirst = (hint: string, advice: string): string => `${hint} ${advice}`.trim();

/** Names the cause if a number was typed with a decimal comma or a typographic minus sign. */
export function adviceForMistypedNumber(text: string): string | undefined {
  if (/\d,\d/.test(text)) return 'Write a decimal point, not a comma, and no thousands separator.';
  return /^\s*[\u2010-\u2015\u2212]/.test(text) ? 'Write a plain hyphen for the minus sign.' : undefined;
}

/**
 * Prefers a word that is one edit away, then names that contain `typed` as a whole word, then a word that is more edits
 * away. So `port` suggests `httpPort`, not `host`.
 */
export function suggestionsFor(typed: string, words: string[]): string[] {
  // An East Asian keyboard types full-width letters, which would differ from every letter of the word.
  const wrong = typed.normalize('NFKC');
  const near = nearest(wrong, words);
  if (near !== undefined && editDistance(wrong.toLowerCase(), near.toLowerCase()) <= 1) return [near];
  const longer = words.filter((word) => word.length > wrong.length);
  const part = longer.length > 0 ? spaced(wrong) : '';
  const wholes = part.trim() ? longer.filter((word) => spaced(word).includes(part)) : [];
  if (wholes.length > 0 && wholes.length <= MAX_SUGGESTIONS) return wholes;
  return near === undefined ? [] : [near];
}

/** Splits a name into lower-case words: `httpPort` and `--http-port` both become " http port ". */
const spaced = (name: string): string =>
  ` ${name.replace(/(?<=[a-z])(?=[A-Z])/g, ' ')} `.toLowerCase().replace(/[^\p{L}\p{N}]+/gu, ' ');

function editDistance(from: string, to: string): number {
  const row = Array.from({ length: to.length + 1 }, (_, index) => index);
  for (let i = 1; i <= from.length; i++) {
    let diagonal = row[0];
    row[0] = i;
    for (let j = 1; j <= to.length; j++) {
      const replaced = diagonal + (from[i - 1] === to[j - 1] ? 0 : 1);
      diagonal = row[j];
      row[j] = Math.min(replaced, row[j] + 1, row[j - 1] + 1);
    }
  }
  return row[to.length];
}
