import { useComputed, useSignal } from '@preact/signals';
import type { VNode } from 'preact';
import { escapeControls } from '../../../scenarios/support/text.ts';
import { describeEvent } from '../../../scenarios/vocabulary/describe-event.ts';
import type { DroneEvent } from '../../../scenarios/vocabulary/events.ts';
import type { CommandRun, OutputLine } from '../../trace/page-data.ts';
import { Choice } from '../../viewer/choice.tsx';
import type { Tone } from '../model/answer.ts';
import { describeCommandText, repeatedAt } from '../model/commands.ts';
import type { Player } from '../model/player.ts';
import { plainOutput, seconds } from '../text.ts';
import { WindowedList } from './windowed-list.tsx';

/** A shorter output takes only the room that it needs, and leaves the rest to the other lists. */
const SHORT_OUTPUT_LINES = 10;

const commandRow = ({ text, fate, count, lastMs }: CommandRun): VNode => (
  <>
    <span class="fate" data-fate={fate}>
      {fate}
    </span>
    <span title={escapeControls(text)}>{describeCommandText(text)}</span>
    {count > 1 && (
      <span class="muted">
        ×{count} until {seconds(lastMs, 2)}
      </span>
    )}
  </>
);

/** A command that is repeated for long has scrolled out of the list, although it still governs the flight. */
function Repeating({ player }: { player: Player }): VNode {
  const text = useComputed(() => {
    const runs = repeatedAt(player.drone.value, player.timeMs.value);
    const describe = ({ text, fate }: CommandRun): string =>
      `${describeCommandText(text)}${fate === 'accepted' ? '' : ` (${fate})`}`;
    return runs.map(describe).join('\n') || 'no REF and no PCMD';
  });
  return (
    <p class="repeating">
      <span class="muted">Sending now</span>
      <output class="code" aria-label="Sending now" aria-live="off">
        {text}
      </output>
    </p>
  );
}

export function Commands({ player }: { player: Player }): VNode {
  const shown = useSignal<'all' | 'failed'>('all');
  const items = useComputed(() => {
    const { commands } = player.drone.value;
    return shown.value === 'all' ? commands : commands.filter(({ fate }) => fate !== 'accepted');
  });
  return (
    <section class="card log">
      <div class="heading">
        <h2>Commands</h2>
        <Choice label="Which commands" words={{ all: 'All', failed: 'Ignored or lost' }} chosen={shown} />
      </div>
      <Repeating player={player} />
      <WindowedList
        player={player}
        label="Commands"
        items={items}
        timeOf={({ firstMs }) => firstMs}
        empty={shown.value === 'all' ? 'The client sent no command.' : 'No command was ignored or lost.'}
        row={commandRow}
      />
    </section>
  );
}

const outputRow = ({ stream, text }: OutputLine): VNode => (
  <span data-stream={stream} title={stream}>
    {plainOutput(text)}
  </span>
);

export function Output({ player }: { player: Player }): VNode {
  const items = useComputed(() => player.flight.output);
  return (
    <section class={items.value.length < SHORT_OUTPUT_LINES ? 'card log short' : 'card log'}>
      <div class="heading">
        <h2>Client output</h2>
      </div>
      <WindowedList
        player={player}
        label="Client output"
        items={items}
        timeOf={({ timeMs }) => timeMs}
        empty="The client printed nothing, or did not run under exec or check."
        row={outputRow}
      />
    </section>
  );
}

function toneOf(event: DroneEvent): Tone {
  if (event.type === 'crash' || event.type === 'emergency') return 'bad';
  if (event.type === 'step') return event.status === 'failed' ? 'bad' : 'plain';
  return event.type === 'fault' || (event.type === 'finding' && event.level === 'warning') ? 'warn' : 'plain';
}

function eventRow(event: DroneEvent): VNode {
  const text = escapeControls(describeEvent(event));
  return (
    <span data-tone={toneOf(event)} title={text}>
      {text}
    </span>
  );
}

export function Events({ player }: { player: Player }): VNode {
  const items = useComputed(() => player.drone.value.events);
  return (
    <section class="card log">
      <div class="heading">
        <h2>Events</h2>
      </div>
      <WindowedList
        player={player}
        label="Events"
        items={items}
        timeOf={({ timeMs }) => timeMs}
        empty="Nothing happened."
        row={eventRow}
      />
    </section>
  );
}
