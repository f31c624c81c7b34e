import { memoised } from '../../../physics/memoised.ts';
import { parseAt } from '../../../protocol/at/parse.ts';
import { escapeControls } from '../../../scenarios/support/text.ts';
import { describeCommand } from '../../../scenarios/vocabulary/describe-command.ts';
import type { CommandRun, DroneTrace } from '../../trace/page-data.ts';
import { countUntil } from '../../viewer/count-until.ts';

/** A command counts as still being sent for this long after its last repeat. It is the time of the drone's watchdog. */
export const REPEAT_GAP_MS = 250;
/** Runs overlap when some repeats are lost, so the one that is still going need not be the last to have begun. */
const RUNS_TO_LOOK_BACK = 16;

/** Describes a command as the emulator's messages do. What cannot be parsed is shown as it was sent. */
export function describeCommandText(text: string): string {
  const parsed = parseAt(text);
  return parsed.kind === 'command' ? describeCommand(parsed.command) : escapeControls(text);
}

const flyingCommandsOf = memoised(({ commands }: DroneTrace) =>
  ['AT*REF=', 'AT*PCMD'].map((start) => commands.filter(({ text }) => text.startsWith(start))),
);

/** Returns the REF and the PCMD that the client is repeating at this time. */
export function repeatedAt(drone: DroneTrace, timeMs: number): CommandRun[] {
  return flyingCommandsOf(drone).flatMap((runs) => {
    const count = countUntil(runs, timeMs, ({ firstMs }) => firstMs);
    const recent = runs.slice(Math.max(0, count - RUNS_TO_LOOK_BACK), count);
    const sentMs = ({ lastMs }: CommandRun): number => Math.min(lastMs, timeMs);
    const latest = recent.sort((one, other) => sentMs(one) - sentMs(other)).at(-1);
    return latest && timeMs - latest.lastMs <= REPEAT_GAP_MS ? [latest] : [];
  });
}
