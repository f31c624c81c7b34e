import { CommandError, checkLimit, Unsupported } from '../errors.ts';
import { SHELL_LIMITS } from '../limits.ts';
import { type Match, type Meter, Pattern } from '../patterns/pattern.ts';
import { parseRegex } from '../patterns/syntax.ts';
import type { Run } from '../processes.ts';
import { linesOf, TextBuffer } from '../streams.ts';
import { type Call, has } from './call.ts';
import { withEscapes } from './printing.ts';

type Address = number | '$' | Pattern;

type Instruction = { from?: Address; to?: Address; negated: boolean } & (
  | { verb: 'd' | 'p' | 'q' }
  | { verb: 'a' | 'i' | 'c'; text: string }
  | { verb: 's'; pattern: Pattern; replacement: string; flags: string }
);

function parseScript(script: string, extended: boolean, meter: Meter): Instruction[] {
  let at = 0;
  const take = (pattern: RegExp): string => {
    pattern.lastIndex = at;
    const text = pattern.exec(script)?.[0] ?? '';
    at += text.length;
    return text;
  };
  const readUntil = (delimiter: string): string => {
    let text = '';
    while (script[at] !== delimiter) {
      if (at >= script.length) throw new CommandError(`unmatched '${delimiter ?? ''}'`);
      const piece = take(/\\?./sy);
      text += piece === `\\${delimiter}` ? delimiter : piece;
    }
    at++;
    return text;
  };
  const compile = (source: string, ignoresCase = false) =>
    new Pattern(parseRegex(source, extended), meter, ignoresCase);
  const readAddress = (): Address | undefined => {
    if (take(/\//y)) return compile(readUntil('/'));
    const text = take(/\d+|\$/y);
    return text === '$' ? text : text ? Number(text) : undefined;
  };

  const instructions: Instruction[] = [];
  for (take(/[\s;]*/y); at < script.length; take(/[\s;]*/y)) {
    const where = {
      from: readAddress(),
      to: take(/, */y) ? readAddress() : undefined,
      negated: take(/ *!? */y).includes('!'),
    };
    const verb = take(/./sy);
    if (verb === 'd' || verb === 'p' || verb === 'q') instructions.push({ ...where, verb });
    else if (verb === 'a' || verb === 'i' || verb === 'c') {
      take(/ *(\\\n?)?/y);
      instructions.push({ ...where, verb, text: `${withEscapes(take(/[^\n]*/y))}\n` });
    } else if (verb === 's') {
      const delimiter = script[at++] ?? '/';
      const [source, replacement, flags] = [readUntil(delimiter), readUntil(delimiter), take(/[gpI\d]*/y)];
      instructions.push({ ...where, verb, pattern: compile(source, flags.includes('I')), replacement, flags });
    } else throw new Unsupported(`unsupported command ${verb}`);
  }
  return instructions;
}

/** Fills `&` and `\1` to `\9` in a replacement. */
export function fillReplacement(replacement: string, match: Match, meter: Meter): string {
  let length = 0;
  meter.spend(replacement.length / 100);
  return replacement.replace(/\\(.)|&/gs, (whole, escaped = '0') => {
    const text = /\d/.test(escaped)
      ? match.group(Number(escaped))
      : 'nrt'.includes(escaped)
        ? withEscapes(whole)
        : escaped;
    length += text.length;
    checkLimit(length, SHELL_LIMITS.textBytes, 'bytes of text');
    return text;
  });
}

function edit(text: string, instructions: Instruction[], isQuiet: boolean, meter: Meter): string {
  const lines = linesOf(text);
  const output = new TextBuffer();
  const openRanges = new Set<Instruction>();
  let hasQuit = false;
  for (let number = 1; number <= lines.length && !hasQuit; number++) {
    let line = lines[number - 1];
    let [isDeleted, appended] = [false, ''];
    const isAt = (address: Address): boolean =>
      address instanceof Pattern ? address.test(line) : number === (address === '$' ? lines.length : address);
    const selects = (instruction: Instruction): boolean => {
      const { from, to } = instruction;
      const wasOpen = openRanges.has(instruction);
      if (!wasOpen && from !== undefined && !isAt(from)) return false;
      const ends = to === undefined || (typeof to === 'number' ? number >= to : wasOpen && isAt(to));
      if (ends) openRanges.delete(instruction);
      else openRanges.add(instruction);
      return true;
    };
    meter.spend(instructions.length / 50);
    for (const instruction of instructions) {
      if (isDeleted || hasQuit || selects(instruction) === instruction.negated) continue;
      const { verb } = instruction;
      if (verb === 's') {
        const { pattern, replacement, flags } = instruction;
        const first = Number(/\d+/.exec(flags)?.[0] ?? 1);
        let hasReplaced = false;
        line = pattern.replace(line, (match, count) => {
          if (count < first || (count > first && !flags.includes('g'))) return undefined;
          hasReplaced = true;
          return fillReplacement(replacement, match, meter);
        });
        if (hasReplaced && flags.includes('p')) output.write(`${line}\n`);
      } else if (verb === 'a') appended += instruction.text;
      else if (verb === 'i' || (verb === 'c' && !openRanges.has(instruction))) output.write(instruction.text);
      else if (verb === 'p') output.write(`${line}\n`);
      isDeleted = verb === 'd' || verb === 'c';
      hasQuit = verb === 'q';
    }
    const lacksNewline = number === lines.length && !text.endsWith('\n') && appended === '';
    output.write((isDeleted || isQuiet ? '' : lacksNewline ? line : `${line}\n`) + appended);
  }
  return output.text;
}

/** The stream editor, with the commands s, d, p, q, a, i and c. */
export function* sed(call: Call): Run<void> {
  const { job } = call.shell;
  const options = call.options('inre:');
  const given = options.all.filter(([letter]) => letter === 'e').map(([, value]) => value);
  const scripts = given.length > 0 ? given : options.operands.splice(0, 1);
  if (scripts.length === 0) throw new CommandError('missing operand');
  const instructions = parseScript(scripts.join('\n'), has(options, 'r'), job);
  yield* call.eachInput(options.operands, (text, path) => {
    const edited = edit(text, instructions, has(options, 'n'), job);
    if (has(options, 'i') && path !== '-') call.attempt(path, () => call.shell.openOutput(path, false).write(edited));
    else call.print(edited);
  });
}
