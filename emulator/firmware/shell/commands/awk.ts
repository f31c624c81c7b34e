// Only the part of awk that drone scripts use to pick fields: `/pattern/ { gsub(/a/, "b", $2); print $1, "text" }`.
import { Unsupported } from '../errors.ts';
import { type Meter, Pattern } from '../patterns/pattern.ts';
import { parseFixed, parseRegex } from '../patterns/syntax.ts';
import type { Run } from '../processes.ts';
import { linesOf } from '../streams.ts';
import type { Call } from './call.ts';
import { withEscapes } from './printing.ts';
import { fillReplacement } from './sed.ts';

const TOKEN = /"(?:\\.|[^"\\])*"?|\/(?:\\.|[^/\\])*\/?|\$?\w+|\S/g;
const TERM = /^(".*"|\$\d+|\$?NF|NR)$/s;

/** One line of input. Field 0 is the whole line. */
interface Row {
  fields: string[];
  number: number;
}

function termText(term: string, { fields, number }: Row): string {
  if (term.startsWith('"')) return withEscapes(term.slice(1, -1));
  if (term === ',') return ' ';
  if (term === 'NR' || term === 'NF') return String(term === 'NR' ? number : fields.length - 1);
  return (term === '$NF' ? fields.at(-1) : fields[Number(term.slice(1))]) ?? '';
}

function splitter(separator: string, meter: Meter): (line: string) => string[] {
  if (separator === ' ') return (line) => line.match(/[^ \t]+/g) ?? [];
  const pattern = new Pattern(separator.length === 1 ? parseFixed(separator) : parseRegex(separator, true), meter);
  return (line) =>
    line === '' ? [] : pattern.replace(line, ({ start, end }) => (end > start ? '\n' : '')).split('\n');
}

export function* awk(call: Call): Run<void> {
  const { job } = call.shell;
  const {
    flags,
    operands: [program, ...paths],
  } = call.options('+F:', 1);
  const split = splitter(withEscapes(flags.F ?? ' '), job);
  const tokens: string[] = program.match(TOKEN) ?? [];
  let at = 0;
  const accept = (token: string): boolean => tokens[at] === token && ++at > 0;
  const expect = (pattern: RegExp): string => {
    if (!pattern.test(tokens[at] ?? '')) throw new Unsupported('only print, sub and gsub of fields are supported');
    return tokens[at++];
  };
  const readPattern = (): Pattern => new Pattern(parseRegex(expect(/^\/.*\/$/s).slice(1, -1), true), job);

  function readStatement(): (row: Row) => void {
    const verb = expect(/^(print|g?sub)$/);
    if (verb === 'print') {
      const terms: string[] = [];
      while (tokens[at] === ',' || TERM.test(tokens[at] ?? '')) terms.push(tokens[at++]);
      return (row) => {
        for (const term of terms.length > 0 ? terms : ['$0']) call.print(termText(term, row));
        call.print('\n');
      };
    }
    const [, pattern, , replacement] = [expect(/^\($/), readPattern(), expect(/^,$/), expect(TERM)];
    const field = accept(',') ? Number(expect(/^\$\d{1,3}$/).slice(1)) : 0;
    expect(/^\)$/);
    return (row) => {
      const old = row.fields[field] ?? '';
      const text = pattern.replace(old, (match, count) =>
        count === 1 || verb === 'gsub' ? fillReplacement(termText(replacement, row), match, job) : undefined,
      );
      if (text === old) return;
      row.fields[field] = text;
      row.fields = field === 0 ? [text, ...split(text)] : [row.fields.slice(1).join(' '), ...row.fields.slice(1)];
    };
  }

  const filter = tokens[0]?.startsWith('/') ? readPattern() : undefined;
  const statements = at === tokens.length ? [(row: Row) => call.printLines([row.fields[0]])] : [];
  if (statements.length === 0) {
    expect(/^\{$/);
    while (!accept('}')) if (!accept(';')) statements.push(readStatement());
    expect(/^$/);
  }
  let number = 0;
  yield* call.eachInput(paths, (text) => {
    for (const line of linesOf(text)) {
      const row = { fields: [line, ...split(line)], number: ++number };
      job.spend(tokens.length / 50);
      if (!filter || filter.test(line)) for (const statement of statements) statement(row);
    }
  });
}
