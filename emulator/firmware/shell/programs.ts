import { posix } from 'node:path';
import type { Handler } from './commands/call.ts';
import { programsOf, UPLOADED_PROGRAMS } from './commands/table.ts';
import { PROGRAM_DIRECTORIES, type Shell } from './shell.ts';

/** What a command's name stands for. Without a handler it is a file, which may be a script. */
export interface Program {
  path: string;
  handler?: Handler;
}

/** Looks for a program as the variable PATH says, unless its name is a path. A file hides a program of the emulator. */
export function locateProgram(shell: Shell, name: string): Program | undefined {
  const { files, board } = shell.machine;
  const isPath = name.includes('/');
  const directories = isPath ? [''] : (shell.variables.get('PATH') ?? '').split(':').map((each) => `${each || '.'}/`);
  const paths = directories.map((directory) => shell.resolve(directory + name));
  shell.job.spend(paths.length / 10);
  const baseName = posix.basename(name);
  const file = paths.find((path) => files.isExecutable(path));
  if (file) return { path: file, handler: isBinary(files.read(file)) ? UPLOADED_PROGRAMS.get(baseName) : undefined };
  const handler = programsOf(board.profile.model).get(baseName);
  const own = paths.filter((path) => PROGRAM_DIRECTORIES.includes(posix.dirname(path)));
  if (handler && own.length > 0) return { path: own.find((path) => path.startsWith('/bin/')) ?? own[0], handler };
  const notExecutable = paths.find((path) => files.kind(path) === 'file' || (isPath && files.kind(path)));
  return notExecutable === undefined ? undefined : { path: notExecutable };
}

/** Whether a file is a compiled program, and so no script. */
export const isBinary = (bytes: Uint8Array): boolean => bytes[0] === 0x7f || bytes.subarray(0, 256).includes(0);
