import { type AtCommand, type AtName, CTRL_MODES, REF_BITS } from '../../protocol/at/commands.ts';

const asksToMove = (command: AtCommand): boolean | undefined =>
  command.name === 'PCMD' || command.name === 'PCMD_MAG'
    ? Boolean(command.roll || command.pitch || command.gaz || command.yaw)
    : undefined;

const isRef = (command: AtCommand, mask: number, bits: number): boolean =>
  command.name === 'REF' && (command.bits & mask) === bits;

/** Recognises a command by its purpose, ignoring any unrelated bits that the client sets. */
export const INTENTS = {
  takeoff: (command) => isRef(command, REF_BITS.fly, REF_BITS.fly),
  land: (command) => isRef(command, REF_BITS.fly | REF_BITS.emergency, 0),
  emergency: (command) => isRef(command, REF_BITS.emergency, REF_BITS.emergency),
  move: (command) => asksToMove(command) === true,
  hover: (command) => asksToMove(command) === false,
  ack: (command) => command.name === 'CTRL' && command.mode === CTRL_MODES.clearAck,
  dump: (command) => command.name === 'CTRL' && command.mode === CTRL_MODES.sendDump,
} satisfies Record<string, (command: AtCommand) => boolean>;

export type Intent = keyof typeof INTENTS;

/** An intent, a command's name on the wire, or a write of one configuration key. */
export type CommandPattern = Intent | AtName | { config: string; value?: string | number | boolean | undefined };

export function matchesCommand(pattern: CommandPattern, command: AtCommand): boolean {
  if (typeof pattern === 'string') {
    return Object.hasOwn(INTENTS, pattern) ? INTENTS[pattern as Intent](command) : command.name === pattern;
  }
  if (command.name !== 'CONFIG' || command.key.toLowerCase() !== pattern.config) return false;
  return pattern.value === undefined || isSameValue(pattern.value, command.value);
}

/** Compares as the drone would: `true` is `TRUE`, and 0.2 is `2.0000000e-01`. */
export function isSameValue(wanted: string | number | boolean, text: string | undefined): boolean {
  if (typeof wanted === 'boolean') return text?.toUpperCase() === String(wanted).toUpperCase();
  if (typeof wanted === 'string') return text === wanted;
  return Boolean(text) && Math.fround(Number(text)) === Math.fround(wanted);
}
