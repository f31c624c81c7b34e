import { CommandError, PathError, Unsupported } from './errors.ts';
import type { Shell } from './shell.ts';
import { DISCARD, type Streams, TextBuffer } from './streams.ts';
import type { Redirect } from './syntax/tree.ts';

const OUTPUTS = [undefined, 'stdout', 'stderr'] as const;

/** Returns the shell's streams with one redirection applied. `target` is its expanded word. */
export function redirected(shell: Shell, { descriptor, operator }: Redirect, target: string): Streams {
  const { streams } = shell;
  const lacking = (number: number | string) => new Unsupported(`${number}: Bad file descriptor`, 2);
  const isInput = operator.startsWith('<');
  try {
    if (isInput) {
      if (descriptor !== 0) throw lacking(descriptor);
      if (operator === '<&' && target !== '-') throw lacking(target);
      const text = operator === '<' ? shell.readText(target) : operator === '<<' ? target : '';
      return { ...streams, stdin: new TextBuffer(text) };
    }
    const name = OUTPUTS[descriptor];
    if (!name) throw lacking(descriptor);
    if (operator === '>&' && target === '-') return { ...streams, [name]: DISCARD };
    if (operator === '>&' && /^\d+$/.test(target)) {
      const source = OUTPUTS[Number(target)];
      if (!source) throw lacking(target);
      return { ...streams, [name]: streams[source] };
    }
    const file = shell.openOutput(target, operator === '>>');
    return operator.includes('&') ? { ...streams, stdout: file, stderr: file } : { ...streams, [name]: file };
  } catch (error) {
    if (!(error instanceof PathError)) throw error;
    throw new CommandError(`can't ${isInput ? 'open' : 'create'} ${target}: ${error.message}`);
  }
}
