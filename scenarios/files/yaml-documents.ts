import { Composer, CST, type Document, Lexer, Parser } from 'yaml';

/**
 * Every limit except `tokens` also applies after aliases are expanded, so a short file cannot grow without bound.
 * `levels` limits the sum of the depths of all values, since a validation error costs memory at each level above it.
 */
export const YAML_LIMITS = { depth: 32, values: 100_000, levels: 500_000, tokens: 400_000 };

export const TOO_DEEP = `this is nested over ${YAML_LIMITS.depth} levels deep. Look for unclosed brackets, or nest less.`;
export const TOO_MANY_VALUES = `this makes over ${YAML_LIMITS.values} values. Use fewer values or *aliases.`;
const TOO_MANY_TOKENS = `this makes over ${YAML_LIMITS.tokens} words, marks and line ends. Check that it is the right file, or shorten it.`;

/** Throws an error about the given offset in the text. */
export type Fail = (offset: number, message: string) => never;

const OPTIONS = {
  // The parser's own search for duplicate keys takes quadratic time.
  uniqueKeys: false,
  resolveKnownTags: false,
  // Under "%YAML 1.1" the key y would be true, and a value could be a date.
  schema: 'core',
  merge: false,
};

const VALUE_STARTS = new Set([
  'scalar',
  'single-quoted-scalar',
  'double-quoted-scalar',
  'alias',
  'flow-map-start',
  'flow-seq-start',
  'doc-start',
]);

/** Returns the documents that contain a value or an error. It stops at the second, since a file may only have one. */
export function parseDocuments(text: string, fail: Fail): Document.Parsed[] {
  const documents: Document.Parsed[] = [];
  // The parser continues after an error, and a stack trace for each would cost ten times as much as the parsing.
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = 0;
  try {
    for (const document of new Composer(OPTIONS).compose(tokensOf(text, fail), true, text.length)) {
      const { contents, errors, warnings } = document;
      if (contents?.range[0] !== contents?.range[1] || errors.length + warnings.length > 0) documents.push(document);
      if (documents.length > 1) break;
    }
    return documents;
  } finally {
    Error.stackTraceLimit = stackTraceLimit;
  }
}

/** Checks the limits while tokenising, since a text far over them would take minutes and gigabytes to parse. */
function* tokensOf(text: string, fail: Fail): Generator<CST.Token> {
  const parser = new Parser();
  let [values, tokens] = [0, 0];
  for (const source of new Lexer().lex(text)) {
    const { offset } = parser;
    const type = CST.tokenType(source) ?? '';
    if (VALUE_STARTS.has(type) && ++values > YAML_LIMITS.values) fail(offset, TOO_MANY_VALUES);
    // Count each backslash as a token, because every invalid escape produces its own error.
    if (type === 'double-quoted-scalar') tokens += source.split('\\').length;
    else if (type !== 'space' && type !== 'scalar') tokens++;
    if (tokens > YAML_LIMITS.tokens) fail(offset, TOO_MANY_TOKENS);
    yield* parser.next(source);
    // Besides the open collections, the stack holds the document and one scalar.
    if (parser.stack.length > YAML_LIMITS.depth + 2) fail(offset, TOO_DEEP);
  }
  yield* parser.end();
}
