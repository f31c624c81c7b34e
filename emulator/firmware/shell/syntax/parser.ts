import { checkLimit, IncompleteInput, ShellError } from '../errors.ts';
import { SHELL_LIMITS } from '../limits.ts';
import type { Command, CompoundCommand, List, Pipeline, Redirect, SimpleCommand, Word } from './tree.ts';
import { ALL_ARGUMENTS } from './tree.ts';
import { WordReader } from './word-reader.ts';

const BLANKS = /(?:[ \t]|\\\n(?!$))*(?:#[^\n]*)?/y;
/** An operator, or else the characters up to the next operator or blank. */
const TOKEN = /&&|\|\||;;|&>|[\n;&|()<>]|[^ \t\n;&|()<>]*/y;
const REDIRECT = /&>|\d?(?:<<-?|>>|[<>]&|>\||[<>])/y;
const NAME = /[A-Za-z_]\w*/y;
const LIST_ENDS = new Set(['', ')', '}', ';;', 'then', 'elif', 'else', 'fi', 'do', 'done', 'esac']);

interface HereDocument {
  redirect: Redirect;
  stripsTabs: boolean;
}

/** Parses a script one line at a time, because a shell runs each line before it reads the next. */
export class Parser extends WordReader {
  /** Their text starts on the next line. */
  readonly #hereDocuments: HereDocument[] = [];
  #counted = { at: 0, line: 1 };

  constructor(source: string, depth = 0) {
    super(source, depth);
    checkLimit(source.length, SHELL_LIMITS.scriptBytes, 'bytes in a script');
  }

  get line(): number {
    const counted = this.#counted;
    for (; counted.at < this.at; counted.at++) if (this.source[counted.at] === '\n') counted.line++;
    return counted.line;
  }

  /** Returns the commands up to the end of the next line that completes one, or undefined at the end of the text. */
  nextLine(): List | undefined {
    this.#skipNewlines();
    if (this.#peek() === '') return undefined;
    const list: List = [];
    do list.push(this.#readItem());
    while (this.#peek() !== '\n' && this.#peek() !== '');
    this.#accept('\n');
    this.#readHereDocuments();
    return list;
  }

  allLines(): List {
    const lines: List[] = [];
    for (let line = this.nextLine(); line; line = this.nextLine()) lines.push(line);
    return lines.flat();
  }

  protected readSubstitution(): List {
    const list = this.#readList();
    this.#expect(')');
    return list;
  }

  protected parseNested(source: string): List {
    try {
      return new Parser(source, this.depth).allLines();
    } catch (error) {
      // The backquotes are closed, so no further line can complete what is between them.
      throw error instanceof IncompleteInput ? new ShellError(error.message) : error;
    }
  }

  #peek(): string {
    this.take(BLANKS);
    TOKEN.lastIndex = this.at;
    return TOKEN.exec(this.source)?.[0] ?? '';
  }

  #accept(token: string): boolean {
    if (this.#peek() !== token) return false;
    this.at += token.length;
    if (token === '\n') this.#readHereDocuments();
    return true;
  }

  #expect(token: string): void {
    if (!this.#accept(token)) throw this.#unexpected(token);
  }

  #unexpected(expected?: string): ShellError {
    const token = this.#peek();
    const hint = expected ? ` (expecting "${expected}")` : '';
    if (token === '') return new IncompleteInput(`syntax error: unexpected end of file${hint}`);
    const isOperator = LIST_ENDS.has(token) || /^[;&|(]/.test(token);
    return new ShellError(
      `syntax error: unexpected ${token === '\n' ? 'newline' : isOperator ? `"${token}"` : 'word'}${hint}`,
    );
  }

  #skipNewlines(): void {
    while (this.#accept('\n'));
  }

  #readList(): List {
    return this.nested(() => {
      const list: List = [];
      for (this.#skipNewlines(); !LIST_ENDS.has(this.#peek()); this.#skipNewlines()) list.push(this.#readItem());
      return list;
    });
  }

  /** Reads a list that may not be empty, and the token that ends it if one is given. */
  #readBody(end?: string): List {
    const list = this.#readList();
    if (list.length === 0) throw this.#unexpected();
    if (end) this.#expect(end);
    return list;
  }

  #readItem(): List[number] {
    const pipelines = [this.#readPipeline()];
    for (let after = this.#peek(); after === '&&' || after === '||'; after = this.#peek()) {
      this.#accept(after);
      this.#skipNewlines();
      pipelines.push({ ...this.#readPipeline(), after });
    }
    const inBackground = this.#accept('&');
    const isEnded = inBackground || this.#accept(';') || this.#peek() === '\n' || LIST_ENDS.has(this.#peek());
    if (!isEnded) throw this.#unexpected();
    return { pipelines, inBackground };
  }

  #readPipeline(): Pipeline {
    const negated = this.#accept('!');
    const commands = [this.#readCommand()];
    while (this.#accept('|')) {
      this.#skipNewlines();
      commands.push(this.#readCommand());
    }
    return { negated, commands };
  }

  #readCommand(): Command {
    if (LIST_ENDS.has(this.#peek())) throw this.#unexpected();
    const start = this.at;
    const name = this.take(/[A-Za-z_]\w*[ \t]*\([ \t]*\)/y)?.replace(/\W+$/, '');
    if (name) {
      this.#skipNewlines();
      const body = this.nested(() => this.#readCommand());
      return { type: 'function', name, body, sourceBytes: this.at - start, redirects: [] };
    }
    const compound = this.#readCompound();
    if (!compound) return this.#readSimple();
    const redirects: Redirect[] = [];
    while (this.#readRedirect(redirects));
    return { ...compound, redirects };
  }

  #readCompound(): CompoundCommand | undefined {
    if (this.#accept('{')) return { type: 'group', body: this.#readBody('}') };
    if (this.#accept('(')) return { type: 'subshell', body: this.#readBody(')') };
    if (this.#accept('if')) return this.#readIf();
    if (this.#accept('for')) return this.#readFor();
    if (this.#accept('case')) return this.#readCase();
    const type = (['while', 'until'] as const).find((keyword) => this.#accept(keyword));
    return type && { type, condition: this.#readBody('do'), body: this.#readBody('done') };
  }

  #readIf(): CompoundCommand {
    const branches = [];
    do branches.push({ condition: this.#readBody('then'), body: this.#readBody() });
    while (this.#accept('elif'));
    const otherwise = this.#accept('else') ? this.#readBody() : [];
    this.#expect('fi');
    return { type: 'if', branches, otherwise };
  }

  #readFor(): CompoundCommand {
    this.take(BLANKS);
    const name = this.take(NAME);
    if (!name) throw new ShellError('syntax error: bad for loop variable');
    this.#skipNewlines();
    const words: Word[] = this.#accept('in') ? [] : [ALL_ARGUMENTS];
    if (words.length === 0) while (!['', ';', '\n'].includes(this.#peek())) words.push(this.#expectWord());
    this.#accept(';');
    this.#skipNewlines();
    this.#expect('do');
    return { type: 'for', name, words, body: this.#readBody('done') };
  }

  #readCase(): CompoundCommand {
    const subject = this.#expectWord();
    this.#skipNewlines();
    this.#expect('in');
    const branches = [];
    for (this.#skipNewlines(); !this.#accept('esac'); this.#skipNewlines()) {
      this.#accept('(');
      const patterns = [this.#expectWord()];
      while (this.#accept('|')) patterns.push(this.#expectWord());
      this.#expect(')');
      branches.push({ patterns, body: this.#readList() });
      if (this.#peek() !== 'esac') this.#expect(';;');
    }
    return { type: 'case', subject, branches };
  }

  #readSimple(): Command {
    const command: SimpleCommand = { type: 'simple', assignments: [], words: [], line: this.line };
    const redirects: Redirect[] = [];
    for (;;) {
      if (this.#readRedirect(redirects)) continue;
      const name = command.words.length === 0 && this.take(/[A-Za-z_]\w*=/y);
      const word = this.readWord();
      if (name) command.assignments.push([name.slice(0, -1), word]);
      else if (word.length > 0) command.words.push(word);
      else break;
    }
    if (command.words.length + command.assignments.length + redirects.length === 0) throw this.#unexpected();
    return { ...command, redirects };
  }

  #expectWord(): Word {
    this.take(BLANKS);
    const word = this.readWord();
    if (word.length === 0) throw this.#unexpected();
    return word;
  }

  #readRedirect(redirects: Redirect[]): boolean {
    this.take(BLANKS);
    const text = this.take(REDIRECT);
    if (!text) return false;
    const operator = text.replace(/^\d|[|-]$/g, '') as Redirect['operator'];
    const descriptor = /^\d/.test(text) ? Number(text[0]) : operator.startsWith('<') ? 0 : 1;
    const redirect = { descriptor, operator, target: this.#expectWord() };
    if (operator === '<<') this.#hereDocuments.push({ redirect, stripsTabs: text.endsWith('-') });
    redirects.push(redirect);
    return true;
  }

  /** Replaces the delimiter of each waiting here-document with its text. */
  #readHereDocuments(): void {
    for (const { redirect, stripsTabs } of this.#hereDocuments.splice(0)) {
      const delimiter = redirect.target.map((part) => (part.type === 'text' ? part.text : '')).join('');
      let text = '';
      for (;;) {
        const raw = this.take(/[^\n]*\n?/y);
        if (!raw) throw new IncompleteInput('syntax error: unexpected end of file');
        const line = stripsTabs ? raw.replace(/^\t+/, '') : raw;
        if (line.replace('\n', '') === delimiter) break;
        text += line;
      }
      const isLiteral = redirect.target.some(({ quoted }) => quoted);
      redirect.target = isLiteral
        ? [{ type: 'text', text, quoted: true }]
        : new Parser(text, this.depth + 1).readHereText();
    }
  }
}
