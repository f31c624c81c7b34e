import { memoised } from '../../../physics/memoised.ts';
import { parseAt } from '../../../protocol/at/parse.ts';
import { escapeControls } from '../../../scenarios/support/text.ts';
import { REPEAT_GAP_MS } from '../../../scenarios/vocabulary/command-repeats.ts';
import { describeCommand } from '../../../scenarios/vocabulary/describe-command.ts';
import type { CommandRun, DroneTrace } from '../../trace/page-data.ts';
import { countUntil } from '../../viewer/count-until.ts';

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
    const latest = runs[countUntil(runs, timeMs, ({ firstMs }) => firstMs) - 1];
    return latest && timeMs - latest.lastMs <= REPEAT_GAP_MS ? [latest] : [];
  });
}
