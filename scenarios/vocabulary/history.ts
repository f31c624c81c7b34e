import { AT_COMMANDS, type AtCommand, type AtName } from '../../protocol/at/commands.ts';
import { describeCommand } from './describe-command.ts';
import { describeEvent } from './describe-event.ts';
import type { DroneEvent } from './events.ts';

/** An accepted command, merged with its repeats. The sequence number is that of the first one. */
export type ReceivedCommand = AtCommand & { count: number; firstMs: number; lastMs: number };

/** The history keeps this many commands and this many events, and drops older ones. */
const MAX_ENTRIES = 1000;

/** A client sends these commands periodically, so a repeat is merged even if other commands came in between. */
const CYCLIC = new Set<AtName>(['REF', 'PCMD', 'PCMD_MAG', 'COMWDG']);

function isRepeat(earlier: Record<string, unknown>, command: AtCommand & Record<string, unknown>): boolean {
  if (earlier.name !== command.name) return false;
  for (const argument in AT_COMMANDS[command.name]) if (!Object.is(earlier[argument], command[argument])) return false;
  return true;
}

/** The latest commands and events of one drone, oldest first. */
export class History {
  readonly commands: ReceivedCommand[] = [];
  readonly events: DroneEvent[] = [];
  readonly #lastCyclic = new Map<AtName, ReceivedCommand>();

  addCommand(command: AtCommand, nowMs: number): void {
    const cyclic = CYCLIC.has(command.name);
    const earlier = cyclic ? this.#lastCyclic.get(command.name) : this.commands.at(-1);
    if (earlier && isRepeat(earlier, command)) {
      earlier.count++;
      earlier.lastMs = nowMs;
      return;
    }
    const entry = { ...command, count: 1, firstMs: nowMs, lastMs: nowMs };
    if (cyclic) this.#lastCyclic.set(command.name, entry);
    const forgotten = this.commands.push(entry) > MAX_ENTRIES ? this.commands.shift() : undefined;
    if (forgotten && this.#lastCyclic.get(forgotten.name) === forgotten) this.#lastCyclic.delete(forgotten.name);
  }

  addEvent(event: DroneEvent): void {
    if (this.events.push(event) > MAX_ENTRIES) this.events.shift();
  }

  clear(): void {
    this.commands.length = this.events.length = 0;
    this.#lastCyclic.clear();
  }
}

export const formatSeconds = (timeMs: number): string => `${(timeMs / 1000).toFixed(2)} s`;

const COMMANDS_SHOWN = 6;
const EVENTS_SHOWN = 8;

/** Lists the latest commands and events, as lines for a failure message. */
export function describeHistory({
  commands,
  events,
}: {
  commands: readonly ReceivedCommand[];
  events: readonly DroneEvent[];
}): string[] {
  const lastCommands = commands
    .toSorted((one, other) => one.lastMs - other.lastMs)
    .slice(-COMMANDS_SHOWN)
    .sort((one, other) => one.firstMs - other.firstMs)
    .map((command) => {
      const repeats = command.count > 1 ? ` (${command.count} times, until ${formatSeconds(command.lastMs)})` : '';
      return `${formatSeconds(command.firstMs).padStart(10)}  ${describeCommand(command)}${repeats}`;
    });
  const lastEvents = events
    .filter(({ type }) => type !== 'step')
    .slice(-EVENTS_SHOWN)
    .map((event) => `${formatSeconds(event.timeMs).padStart(10)}  ${describeEvent(event)}`);
  return [
    ...(lastCommands.length > 0 ? ['Last commands:', ...lastCommands] : ['No command was received.']),
    ...(lastEvents.length > 0 ? ['Last events:', ...lastEvents] : []),
  ];
}
