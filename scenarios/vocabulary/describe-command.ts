import { AT_COMMANDS, type AtCommand, CTRL_MODES, PCMD_FLAGS, REF_BITS } from '../../protocol/at/commands.ts';
import { printable } from '../support/text.ts';

const CTRL_MEANINGS: Partial<Record<number, string>> = {
  [CTRL_MODES.nothing]: 'nothing',
  [CTRL_MODES.sendDump]: 'send the configuration',
  [CTRL_MODES.clearAck]: 'clear the ACK',
  [CTRL_MODES.sendIdList]: 'send the ids',
};

const shown = (value: unknown): string =>
  typeof value === 'number' ? String(Number(value.toFixed(3))) : printable(String(value));

/** Describes a command in one short line, for logs and failure messages. */
export function describeCommand(command: AtCommand): string {
  switch (command.name) {
    case 'REF':
      return `REF ${command.bits & REF_BITS.fly ? 'fly' : 'land'}${command.bits & REF_BITS.emergency ? ', emergency' : ''}`;
    case 'PCMD':
    case 'PCMD_MAG': {
      const axes = (['roll', 'pitch', 'gaz', 'yaw'] as const).filter((axis) => command[axis] !== 0);
      const sticks = axes.map((axis) => `${axis} ${shown(command[axis])}`).join(', ');
      return `${command.name} ${sticks || (command.flags & PCMD_FLAGS.steer ? 'level' : 'hover')}`;
    }
    case 'CONFIG':
      return `CONFIG ${shown(command.key)} = ${shown(command.value)}`;
    case 'CTRL':
      return `CTRL ${CTRL_MEANINGS[command.mode] ?? command.mode}`;
    default: {
      const values: Record<string, unknown> = command;
      const given = Object.keys(AT_COMMANDS[command.name]).map((argument) => shown(values[argument]));
      return `${command.name} ${given.join(', ')}`.trim();
    }
  }
}
