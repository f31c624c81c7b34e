import { type Document, isMap, isNode, isScalar, isSeq, LineCounter, type YAMLError } from 'yaml';
import type * as z from 'zod';
import { type Path, type Problem, problemsToError, validate } from '../support/check-value.ts';
import { withStandardSpellings } from '../support/spellings.ts';
import { escapeControls, printable } from '../support/text.ts';
import { UsageError } from '../support/usage-error.ts';
import { withoutJsonComments } from './json-comments.ts';
import { readTextFile } from './text-file.ts';
import { SMART_QUOTES, YamlData } from './yaml-data.ts';
import { parseDocuments } from './yaml-documents.ts';

/** Only this many problems are sorted by position, because finding a position means searching the document. */
const MAX_PROBLEMS_SORTED = 100;

const BARE_HASH = "a bare # starts a comment. Put the value in quotes, such as '#c08040'.";

/**
 * Another kind of file that may be given by mistake, such as a world in place of a scenario. `schema` is a function
 * because a schema is slow to load, and a valid file does not need it.
 */
interface OtherFileKind {
  schema(): z.ZodObject;
  text: string;
}

/** A YAML or JSON file. Each problem with it becomes one line of a `UsageError`: `file:line: the cause. The cure.` */
export class YamlFile {
  /** The file's content, without defaults. `check` replaces other spellings in it, such as `yes` for `true`. */
  data: unknown;
  readonly #file: string;
  readonly #document: Document.Parsed | undefined;
  readonly #reader: YamlData;
  #text: string;
  #lines: LineCounter | undefined;

  constructor(file: string) {
    this.#file = escapeControls(file);
    const text = withoutJsonComments(readTextFile(file));
    // Text pasted from a web page often has no-break spaces where YAML needs plain ones.
    this.#text = text.replace(/(^|[-:,[{])[ \t\u00a0]+/gm, (gap) => gap.replaceAll('\u00a0', ' '));
    const [document, another] = this.#parse();
    if (another) {
      this.#fail(another.range[0], 'a second YAML document starts here. Remove the ---, or give it a file of its own.');
    }
    this.#document = document;
    this.#reader = new YamlData(this.#text, this.#fail);
    this.data = this.#reader.of(document?.contents ?? null);
  }

  /** Validates the file. The schema's messages are shown as the advice, so word them as instructions. */
  check<Schema extends z.ZodObject>(schema: Schema, otherKind?: OtherFileKind): z.output<Schema> {
    this.data = withStandardSpellings(this.data, schema);
    const result = validate(this.data, schema);
    if ('data' in result) return result.data;
    if (otherKind && !this.#hasOnlyKeysOf(schema) && this.#hasOnlyKeysOf(otherKind.schema())) {
      throw this.errorFor([{ path: [], text: otherKind.text }]);
    }
    throw this.errorFor(result.problems);
  }

  /**
   * Builds an error that gives the line of each problem. Callers also use it for problems that no schema can detect.
   */
  errorFor(problems: Problem[]): UsageError {
    const offset = ({ path }: Problem): number => offsetOf(this.#document, this.#reader, path);
    const first = problems.slice(0, MAX_PROBLEMS_SORTED).sort((a, b) => offset(a) - offset(b));
    const all = first.concat(problems.slice(MAX_PROBLEMS_SORTED));
    return problemsToError(all, (problem) => `${this.#place(offset(problem))}: ${problem.text}`);
  }

  #hasOnlyKeysOf({ shape }: z.ZodObject): boolean {
    return typeof this.data === 'object' && Object.keys(this.data ?? {}).every((key) => Object.hasOwn(shape, key));
  }

  #parse(): Document.Parsed[] {
    const documents = parseDocuments(this.#text, this.#fail);
    const [error] = documents.flatMap(({ errors, warnings }) => errors.concat(warnings));
    if (!error) return documents;
    const tab = this.#text.search(/^ *\t[ \t]*[^\s#]/m);
    if (tab < 0) return this.#refuse(error);
    // YAML forbids tabs as indentation, but their meaning is plain unless other lines use spaces.
    if (/^ [ \t]*[^\s#]/m.test(this.#text)) {
      this.#fail(tab, 'this line is indented with a tab, and others with spaces. Use spaces throughout.');
    }
    this.#text = this.#text.replace(/^[ \t]+/gm, (indent) => indent.replaceAll('\t', '  '));
    return this.#parse();
  }

  #refuse(error: YAMLError): never {
    const lines = this.#text.split('\n', this.#lineOf(error.pos[0]));
    // When a comment hides a closing brace, the parser reports a later line. Report the line with the comment instead.
    const index = lines.findIndex(losesBraceToComment);
    if (index >= 0) throw new UsageError(`${this.#file}:${index + 1}: ${BARE_HASH}`);
    return this.#fail(error.pos[0], this.#causeOf(error, lines[lines.length - 1]));
  }

  #causeOf({ code, message }: YAMLError, line: string): string {
    if (code === 'BAD_DQ_ESCAPE') return 'a backslash in double quotes starts an escape. Use / or single quotes.';
    if (/[“”„]/.test(line)) return SMART_QUOTES;
    if (line.startsWith('```')) return 'this is a Markdown code fence. Remove it, and its partner.';
    if (/(^|\s)\/[/*]/.test(line)) return 'this is not how YAML writes a comment. Start it with #.';
    if (code === 'BLOCK_AS_IMPLICIT_KEY' && /^[^:]*:\s+[^\s{["'].*:(\s|$)/.test(withoutComment(line))) {
      return 'a second colon here starts another key. Put text that has a colon in quotes, and keys with values in { }.';
    }
    if (/^[\s-]*\w+:[^\s:][^:]*$/.test(withoutComment(line)))
      return 'this key runs into its value. Add a space after the colon.';
    return `this is not valid YAML (${printable(message)}). Check the indentation, brackets and quotes at or just before this line.`;
  }

  #lineOf(offset: number): number {
    if (!this.#lines) {
      this.#lines = new LineCounter();
      this.#lines.addNewLine(0);
      for (const { index } of this.#text.matchAll(/\n/g)) this.#lines.addNewLine(index + 1);
    }
    return this.#lines.linePos(offset).line;
  }

  #place(offset: number): string {
    return `${this.#file}:${this.#lineOf(offset)}`;
  }

  readonly #fail = (offset: number, message: string): never => {
    throw new UsageError(`${this.#place(offset)}: ${message}`);
  };
}

const withoutComment = (line: string): string => line.split(/(?:^|\s)#/, 1)[0];

/** Whether a `#` turns the closing brace into a comment, as in `{ color: #ff0000 }`. */
function losesBraceToComment(line: string): boolean {
  const kept = withoutComment(line);
  return kept.includes('{') && kept.trimEnd().endsWith(':') && line.includes('}', kept.length);
}

/**
 * Returns the text offset of the value at `path`. If that value is missing, returns the offset of its nearest parent.
 */
function offsetOf(document: Document | undefined, reader: YamlData, path: Path): number {
  let node: unknown = document?.contents;
  let offset = document?.contents?.range?.[0] ?? 0;
  for (const key of path) {
    node = reader.resolve(node);
    const pair = isMap(node) ? node.items.find((item) => isScalar(item.key) && String(item.key.value) === key) : null;
    node = isSeq(node) ? node.items[Number(key)] : pair?.value;
    const start = pair?.key ?? node;
    if (!isNode(start) || !start.range) break;
    offset = start.range[0];
  }
  return offset;
}
