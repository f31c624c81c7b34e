import type { Profile } from '../../profiles.ts';
import { RESPAWNER } from '../firmware-processes.ts';
import { awk } from './awk.ts';
import { BUILTINS } from './builtins.ts';
import type { Handler } from './call.ts';
import { expr, TESTS } from './expressions.ts';
import { FILE_COMMANDS } from './files.ts';
import { NETWORK_COMMANDS, WPA_COMMANDS } from './network.ts';
import { PRINTING } from './printing.ts';
import { sed } from './sed.ts';
import { FIRMWARE_COMMANDS, kill, SYSTEM_COMMANDS } from './system.ts';
import { TEXT_COMMANDS } from './text.ts';

const tableOf = (...groups: Record<string, Handler>[]): ReadonlyMap<string, Handler> =>
  new Map(groups.flatMap((group) => Object.entries(group)));

/** These are built into the shell, and exist as programs too. */
const BOTH = { ...PRINTING, ...TESTS, kill, true: BUILTINS.true, false: BUILTINS.false, pwd: BUILTINS.pwd };

export const BUILTIN_COMMANDS = tableOf(BUILTINS, BOTH);

const PROGRAMS_2 = tableOf(BOTH, FILE_COMMANDS, TEXT_COMMANDS, SYSTEM_COMMANDS, NETWORK_COMMANDS, FIRMWARE_COMMANDS, {
  awk,
  expr,
  sed,
});
const PROGRAMS_1 = new Map([...PROGRAMS_2].filter(([name]) => name !== RESPAWNER));

export const programsOf = (model: Profile['model']): ReadonlyMap<string, Handler> =>
  model === '1.0' ? PROGRAMS_1 : PROGRAMS_2;

/** A drone lacks these until its owner uploads them. The emulator then imitates them, and does not run the upload. */
export const UPLOADED_PROGRAMS = tableOf(WPA_COMMANDS);
