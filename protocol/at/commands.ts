import { floatToBits } from './float.ts';

/** A `float` is sent as the integer with the same bits. Only the last argument can be optional. */
export type ArgumentType = 'int' | 'optionalInt' | 'float' | 'string';

const STICKS = { flags: 'int', roll: 'float', pitch: 'float', gaz: 'float', yaw: 'float' } as const;

/** Start-up commands of the SDK that have no known effect. */
export const INERT_COMMANDS = ['PMODE', 'MISC'] as const;

/** Commands for Parrot's laboratory and prototypes (SDK at_msgs.h). How a retail drone handles them is not known. */
export const LABORATORY_COMMANDS = [
  'MTRIM',
  'AFLIGHT',
  'PWM',
  'GAIN',
  'VISP',
  'VISO',
  'CAP',
  'POL',
  'VICON',
  'RAPC',
] as const;

/** The arguments that follow the sequence number, in order (developer guide, chapter 6; SDK at_msgs.h). */
export const AT_COMMANDS = {
  REF: { bits: 'int' },
  PCMD: STICKS,
  PCMD_MAG: { ...STICKS, heading: 'float', headingAccuracyDeg: 'float' },
  FTRIM: {},
  CALIB: { device: 'int' },
  CONFIG: { key: 'string', value: 'string' },
  CONFIG_IDS: { session: 'string', profile: 'string', application: 'string' },
  CTRL: { mode: 'int', size: 'optionalInt' },
  COMWDG: {},
  LED: { id: 'int', frequencyHz: 'float', durationS: 'int' },
  ANIM: { id: 'int', durationMs: 'int' },
  ZAP: { channel: 'int' },
  CAD: { detectType: 'int', tagSize: 'float' },
} as const satisfies Record<string, Record<string, ArgumentType>>;

export type AtName = keyof typeof AT_COMMANDS;

type Arguments<Declared> = { -readonly [Key in keyof Declared]: Declared[Key] extends 'string' ? string : number };

export type AtCommand<Name extends AtName = AtName> = {
  [Each in Name]: { name: Each; sequence: number } & Arguments<(typeof AT_COMMANDS)[Each]>;
}[Name];

export const REF_BITS = {
  emergency: 1 << 8,
  fly: 1 << 9,
  /** Bits 18, 20, 22, 24 and 28, which the developer guide requires in every REF. */
  fixed: 0x11540000,
} as const;

export const PCMD_FLAGS = { steer: 1 << 0, combinedYaw: 1 << 1, absolute: 1 << 2 } as const;

export const CTRL_MODES = { nothing: 0, sendDump: 4, clearAck: 5, sendIdList: 6 } as const;

/** One command as it goes on the wire, with its closing CR. */
export function encodeAt(command: AtCommand): string {
  const values: Record<string, string | number> = command;
  const texts = Object.entries(AT_COMMANDS[command.name]).map(([argument, type]) => {
    const value = values[argument];
    if (type === 'string') return `"${value}"`;
    return type === 'float' ? floatToBits(Number(value)) : value;
  });
  return `AT*${command.name}=${[command.sequence, ...texts].join(',')}\r`;
}
