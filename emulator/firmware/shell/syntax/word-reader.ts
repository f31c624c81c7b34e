import { checkLimit, IncompleteInput, ShellError } from '../errors.ts';
import { SHELL_LIMITS } from '../limits.ts';
import type { List, Word, WordPart } from './tree.ts';

const WORD_ENDS = ' \t\n;&|<>()';
const SHORT_PARAMETER = /[A-Za-z_]\w*|[\d@*#?$!-]/y;
const BRACED_PARAMETER = /[A-Za-z_]\w*|\d+|[@*#?$!-]/y;
const PARAMETER_OPERATOR = /:?[-=+?]|##?|%%?|\/\/?|:/y;

/** Reads words, with their quotes and substitutions. A substitution holds commands, which the subclass reads. */
export abstract class WordReader {
  protected readonly source: string;
  protected at = 0;
  protected depth: number;

  constructor(source: string, depth = 0) {
    this.source = source;
    this.depth = depth;
  }

  /** Reads the commands of `$( )`, and its closing bracket. */
  protected abstract readSubstitution(): List;
  /** Parses the commands that stood between backquotes. */
  protected abstract parseNested(source: string): List;

  /** Consumes and returns what a sticky pattern matches here. */
  protected take(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.at;
    const text = pattern.exec(this.source)?.[0];
    this.at += text?.length ?? 0;
    return text;
  }

  protected nested<Result>(read: () => Result): Result {
    checkLimit(++this.depth, SHELL_LIMITS.nesting, 'levels of nesting');
    const result = read();
    this.depth--;
    return result;
  }

  /** The word is empty if none starts here. */
  protected readWord(): Word {
    return this.#readParts(WORD_ENDS, false);
  }

  /** Reads all that is left as the text of a here-document. */
  protected readHereText(): Word {
    return this.#readParts('', true);
  }

  #readParts(ends: string, quoted: boolean): Word {
    const parts: Word = [];
    const addText = (text: string, isQuoted: boolean): void => {
      const last = parts.at(-1);
      if (last?.type === 'text' && last.quoted === isQuoted) last.text += text;
      else parts.push({ type: 'text', text, quoted: isQuoted });
    };
    while (this.at < this.source.length && !ends.includes(this.source[this.at])) {
      const character = this.source[this.at++];
      if (character === '\\') {
        const next = this.source[this.at] ?? '';
        const escapes = next !== '' && (!quoted || `$\`\\\n${ends}`.includes(next));
        if (escapes) this.at++;
        if (next !== '\n') addText(escapes ? next : character, true);
        else if (this.at === this.source.length && ends)
          throw new IncompleteInput('syntax error: unexpected end of file');
      } else if (character === "'" && !quoted) {
        addText(this.take(/[^']*/y) ?? '', true);
        this.#close("'", 'unterminated quoted string');
      } else if (character === '"' && ends !== '') {
        const inner = this.#readUntil('"', true, 'unterminated quoted string');
        if (inner.length === 0) addText('', true);
        for (const part of inner) parts.push(part);
      } else {
        const part = character === '`' ? this.#readBackquotes(quoted) : character === '$' && this.#readDollar(quoted);
        if (part) parts.push(part);
        else addText(character, quoted);
      }
    }
    return parts;
  }

  #readUntil(end: string, quoted: boolean, complaint: string): Word {
    const parts = this.nested(() => this.#readParts(end, quoted));
    this.#close(end, complaint);
    return parts;
  }

  #close(end: string, complaint: string): void {
    if (this.source[this.at++] !== end) throw new IncompleteInput(`syntax error: ${complaint}`);
  }

  #readBackquotes(quoted: boolean): WordPart {
    const text = this.take(/(?:[^`\\]|\\.)*/sy) ?? '';
    this.#close('`', 'EOF in backquote substitution');
    const source = text.replace(quoted ? /\\([$`\\"])/g : /\\([$`\\])/g, '$1');
    return { type: 'command', body: this.nested(() => this.parseNested(source)), quoted };
  }

  #readDollar(quoted: boolean): WordPart | undefined {
    if (this.take(/\(\(/y)) {
      const expression = this.#readArithmetic();
      this.#close(')', "missing '))'");
      return { type: 'arithmetic', expression, quoted };
    }
    if (this.take(/\(/y)) return { type: 'command', body: this.readSubstitution(), quoted };
    if (this.take(/\{/y)) return this.#readBraces(quoted);
    const name = this.take(SHORT_PARAMETER);
    return name === undefined ? undefined : { type: 'parameter', name, quoted };
  }

  /** Reads past the bracket that closes the one before this place. */
  #readArithmetic(): Word {
    const bracket = (text: string): WordPart => ({ type: 'text', text, quoted: true });
    const pieces: Word[] = [];
    for (let open = 1; ; ) {
      pieces.push(this.nested(() => this.#readParts('()', true)));
      const character = this.source[this.at++];
      if (character === undefined) throw new IncompleteInput("syntax error: missing '))'");
      open += character === '(' ? 1 : -1;
      if (open === 0) return pieces.flat();
      pieces.push([bracket(character)]);
    }
  }

  #readBraces(quoted: boolean): WordPart {
    const isLength = this.take(/#(?=\w+\})/y) !== undefined;
    const name = this.take(BRACED_PARAMETER);
    const operator = isLength ? 'length' : this.take(PARAMETER_OPERATOR);
    // Double quotes around the braces do not quote a pattern within them.
    const argument = this.#readUntil('}', quoted && !/[#%/]/.test(operator ?? ''), "missing '}'");
    if (name === undefined || (!operator && argument.length > 0))
      throw new ShellError('syntax error: bad substitution');
    return { type: 'parameter', name, operator, argument, quoted };
  }
}
