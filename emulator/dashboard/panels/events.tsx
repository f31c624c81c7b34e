import type { VNode } from 'preact';
import { describeEvent } from '../../../scenarios/vocabulary/describe-event.ts';
import { feed } from '../feed.ts';

interface Line {
  timeMs: number;
  text: string;
  count?: number;
}

/** Takes its lines oldest first, and shows the newest on top. */
export function Log({ label, lines, empty }: { label: string; lines: Line[]; empty: string }): VNode {
  if (lines.length === 0) return <p class="muted">{empty}</p>;
  return (
    <ol class="log" aria-label={label}>
      {lines.toReversed().map(({ timeMs, text, count = 1 }, index) => (
        <li key={index}>
          <span class="number muted">{(timeMs / 1000).toFixed(2)}</span>
          <span>{text}</span>
          {count > 1 && <span class="number muted">×{count}</span>}
        </li>
      ))}
    </ol>
  );
}

export function EventsPanel(): VNode {
  const lines = feed.events.value.map((event) => ({ timeMs: event.timeMs, text: describeEvent(event) }));
  return <Log label="Events" lines={lines} empty="Nothing has happened yet." />;
}
