// The two replies on TCP port 5559: the configuration dump and the id list. Text is latin1, one byte per character, so
// whatever a client wrote comes back unchanged.

export interface IdEntry {
  id: string;
  description: string;
}

const ID_HEADINGS = { application: '[applis]', profile: '[profiles]', session: '[sessions]' } as const;
type IdCategory = keyof typeof ID_HEADINGS;
const ID_CATEGORIES = Object.keys(ID_HEADINGS) as IdCategory[];

export type IdList = Record<IdCategory, readonly IdEntry[]>;

/** Quotes a line for an error message: shortened, and with only printable ASCII, since it may reach a terminal. */
const quoted = (line: string): string => JSON.stringify(line.slice(0, 200)).replace(/[^ -~]/g, '?');

/** Ends the text with a NUL. The connection stays open, so that is how clients find the end. */
function encodeLines(lines: readonly string[], lineEnd: string): Uint8Array {
  const broken = lines.find((line) => /[^ -\xff]/.test(line));
  if (broken !== undefined) {
    throw new RangeError(
      `${quoted(broken)} holds a control character or one beyond latin1. Leave such characters out.`,
    );
  }
  return Buffer.from(`${lines.map((line) => line + lineEnd).join('')}\0`, 'latin1');
}

function decodeLines(bytes: Uint8Array, lineEnd: string): string[] {
  const end = bytes.indexOf(0);
  if (end < 0) throw new Error('This configuration reply is incomplete. Read on until its closing NUL byte.');
  const text = Buffer.from(bytes.buffer, bytes.byteOffset, end).toString('latin1');
  return text.split(lineEnd).filter((line) => line !== '');
}

function splitLine(line: string, separator: string): [string, string] {
  const index = line.indexOf(separator);
  if (index < 0) throw new Error(`The line ${quoted(line)} of this configuration reply lacks "${separator}".`);
  return [line.slice(0, index), line.slice(index + separator.length)];
}

/** Encodes the configuration dump (the reply to `AT*CTRL` mode 4) from pairs of `section:key` and printed value. */
export function encodeDump(entries: Iterable<readonly [string, string]>): Uint8Array {
  const lines = Array.from(entries, ([name, text]) => `${name} = ${text}`);
  return encodeLines(lines, '\n');
}

/** Returns the printed values by `section:key`, in the order sent. */
export function decodeDump(bytes: Uint8Array): Map<string, string> {
  return new Map(decodeLines(bytes, '\n').map((line) => splitLine(line, ' = ')));
}

/**
 * Encodes the id list (the reply to `AT*CTRL` mode 6). Its lines end in CR alone, because the SDK finds no ids with LF
 * and can crash on CR LF.
 */
export function encodeIdList(list: IdList): Uint8Array {
  const lines = ID_CATEGORIES.flatMap((category) => [
    ID_HEADINGS[category],
    ...list[category].map(({ id, description }) => `${id},${description}`),
  ]);
  return encodeLines(lines, '\r');
}

export function decodeIdList(bytes: Uint8Array): IdList {
  const list: Record<IdCategory, IdEntry[]> = { application: [], profile: [], session: [] };
  let entries: IdEntry[] | undefined;
  for (const line of decodeLines(bytes, '\r')) {
    const category = ID_CATEGORIES.find((candidate) => ID_HEADINGS[candidate] === line);
    if (category) {
      entries = list[category];
    } else if (entries) {
      const [id, description] = splitLine(line, ',');
      entries.push({ id, description });
    } else {
      throw new Error(`An id list starts with a heading such as [applis] and a CR, not ${quoted(line)}.`);
    }
  }
  return list;
}
