// Node finds only .exe and .com files on Windows, and refuses to start a batch file, which only cmd.exe can run.
import { statSync } from 'node:fs';
import { win32 } from 'node:path';
import { UsageError } from '../../../scenarios/support/usage-error.ts';

const STARTABLE_EXTENSIONS = ['.com', '.exe', '.bat', '.cmd'];

export const isBatchFile = (path: string): boolean => /\.(bat|cmd)$/i.test(path);

/** The name under which an environment has its PATH. Windows ignores case, and usually writes Path. */
export const pathVariableOf = (env: NodeJS.ProcessEnv): string =>
  (process.platform === 'win32' && Object.keys(env).find((name) => /^path$/i.test(name))) || 'PATH';

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** Finds a program as cmd.exe does: in the current folder and then along PATH, with each extension in turn. */
export function findOnWindows(
  program: string,
  cwd: string,
  env: NodeJS.ProcessEnv,
  exists = isFile,
): string | undefined {
  const searchPath = /[\\/:]/.test(program) ? [] : (env[pathVariableOf(env)] ?? '').replaceAll('"', '').split(';');
  // Beside npm.cmd lies a file named npm, which is a script for other systems.
  const hasExtension = STARTABLE_EXTENSIONS.includes(win32.extname(program).toLowerCase());
  const names = hasExtension ? [program] : STARTABLE_EXTENSIONS.map((extension) => program + extension);
  return ['.', ...searchPath].flatMap((folder) => names.map((name) => win32.resolve(cwd, folder, name))).find(exists);
}

/** A line for cmd.exe, with which the program that a batch file passes its arguments to gets them unchanged. */
export function batchFileLine(file: string, args: string[]): string {
  if (args.some((arg) => /[\r\n]/.test(arg))) {
    throw new UsageError(`Windows cannot pass a line break to the batch file ${file}. Put that argument in a file.`);
  }
  return [file, ...args].map(escapeWord).join(' ');
}

/** Within quotes, cmd.exe still expands %NAME%, and a caret escapes nothing. So each percent sign stands outside them. */
function escapeWord(word: string): string {
  if (word === '') return '""';
  const quote = (text: string): string =>
    /^[\w.:/@+-]*$/.test(text) ? text : `"${text.replace(/(\\*)("|$)/g, '$1$1$2$2')}"`;
  return word.split('%').map(quote).join('^%');
}
