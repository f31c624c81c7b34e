const MAX_QUOTED_CHARACTERS = 120;
const MOST_SUGGESTIONS = 3;
const SHORT_ESCAPES: Record<string, string> = { '\r': '\\r', '\n': '\\n', '\t': '\\t', '\0': '\\0' };

/** What a terminal obeys, or a reader takes for a line end, or what turns the text after it around. */
const UNSAFE = /[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu;

const hex = (character: string, digits: number): string => character.charCodeAt(0).toString(16).padStart(digits, '0');
const escaped = (character: string): string =>
  SHORT_ESCAPES[character] ?? (character > '\xff' ? `\\u${hex(character, 4)}` : `\\x${hex(character, 2)}`);

/** Any text, whole and in any script, as one line that a terminal would only print. */
export const escapeControls = (text: string): string => text.replace(UNSAFE, escaped);

export const escapeControlsInLines = (text: string): string => text.split('\n').map(escapeControls).join('\n');

/** The same value to a parser. `JSON.stringify` alone lets U+009B through, which starts an escape sequence. */
export function escapedJson(value: unknown, indent?: number): string {
  return JSON.stringify(value, undefined, indent).replace(UNSAFE, (character) =>
    character === '\n' ? character : `\\u${hex(character, 4)}`,
  );
}

/** How many values a text of JSON holds, to within its empty lists and objects. Parsing is what a limit protects. */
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

/** A client's text, cut short and reduced to printable ASCII, so that it is harmless in any terminal or report. */
export function printable(text: string): string {
  const shown = text.slice(0, MAX_QUOTED_CHARACTERS).replace(/[^ -~]/g, escaped);
  return text.length > MAX_QUOTED_CHARACTERS ? `${shown}...` : shown;
}

/** A value on one line, as YAML would have it: `{ flight: hovering }`. */
export function inline(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(inline).join(', ')}]`;
  if (typeof value !== 'object' || value === null) return printable(String(value));
  const entries = Object.entries(value).filter(([, each]) => each !== undefined);
  return `{ ${entries.map(([key, each]) => `${printable(key)}: ${inline(each)}`).join(', ')} }`;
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

/** A sentence, with a space before it, that suggests the likeliest words; or nothing. */
export function didYouMean(wrong: string, words: Iterable<string>): string {
  const meant = likeliest(wrong, [...words]);
  return meant.length === 0 ? '' : ` Did you mean ${escapeControls(meant.join(' or '))}?`;
}

/** One slip is likelier than half a name, and that is likelier than two slips: `port` is `httpPort`, not `host`. */
function likeliest(wrong: string, words: string[]): string[] {
  const near = nearest(wrong, words);
  if (near !== undefined && editDistance(wrong.toLowerCase(), near.toLowerCase()) <= 1) return [near];
  const longer = words.filter((word) => word.length > wrong.length);
  const part = longer.length > 0 ? spaced(wrong) : '';
  const wholes = part.trim() ? longer.filter((word) => spaced(word).includes(part)) : [];
  if (wholes.length > 0 && wholes.length <= MOST_SUGGESTIONS) return wholes;
  return near === undefined ? [] : [near];
}

/** `httpPort` and `--http-port` are both " http port ". */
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
