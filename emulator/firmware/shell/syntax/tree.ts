// The syntax tree of the shell's language (POSIX, "Shell Command Language"). Text has one character for each byte.

export type WordPart = { quoted: boolean } & (
  | { type: 'text'; text: string }
  | { type: 'parameter'; name: string; operator?: string; argument?: Word }
  | { type: 'command'; body: List }
  | { type: 'arithmetic'; expression: Word }
);

export type Word = WordPart[];

export interface Redirect {
  descriptor: number;
  operator: '<' | '>' | '>>' | '>&' | '<&' | '&>' | '<<';
  /** A file, a descriptor, or the text of a here-document. */
  target: Word;
}

export interface SimpleCommand {
  type: 'simple';
  assignments: [name: string, value: Word][];
  words: Word[];
  line: number;
}

export type CompoundCommand =
  | { type: 'group' | 'subshell'; body: List }
  | { type: 'if'; branches: { condition: List; body: List }[]; otherwise: List }
  | { type: 'while' | 'until'; condition: List; body: List }
  | { type: 'for'; name: string; words: Word[]; body: List }
  | { type: 'case'; subject: Word; branches: { patterns: Word[]; body: List }[] };

export interface FunctionDefinition {
  type: 'function';
  name: string;
  body: Command;
  sourceBytes: number;
}

export type Command = (SimpleCommand | CompoundCommand | FunctionDefinition) & { redirects: Redirect[] };

export interface Pipeline {
  /** How it is joined to the pipeline before it. */
  after?: '&&' | '||';
  negated: boolean;
  commands: Command[];
}

export type List = { pipelines: Pipeline[]; inBackground: boolean }[];

/** What `"$@"` parses to. */
export const ALL_ARGUMENTS: Word = [{ type: 'parameter', name: '@', quoted: true }];
