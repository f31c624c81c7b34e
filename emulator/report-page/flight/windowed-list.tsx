import { type ReadonlySignal, useComputed, useSignal } from '@preact/signals';
import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { countUntil } from '../../viewer/count-until.ts';
import type { Player } from '../model/player.ts';

/** The style sheet has this height too. */
const ROW_PX = 20;
/** More rows than the tallest list shows, with some to spare on both sides. */
const ROWS_DRAWN = 44;
const SPARE_ROWS = 6;
/** The row at the playhead is kept this far down the list, so that what led to it shows. */
const PLAYHEAD_SHARE = 0.7;

/** A list that follows the playhead. It draws only the rows in view, so its length costs nothing. */
export function WindowedList<Item>({
  player,
  label,
  items,
  timeOf,
  empty,
  row,
}: {
  player: Player;
  label: string;
  /** In order of time. */
  items: ReadonlySignal<Item[]>;
  timeOf: (item: Item) => number;
  empty: string;
  row: (item: Item) => VNode;
}): VNode {
  const box = useRef<HTMLDivElement>(null);
  const past = useComputed(() => countUntil(items.value, player.timeMs.value, timeOf)).value;
  const topRow = useSignal(0);
  const noteScroll = (): void => {
    topRow.value = Math.floor((box.current?.scrollTop ?? 0) / ROW_PX);
  };
  useLayoutEffect(() => {
    if (!box.current) return;
    box.current.scrollTop = ROW_PX * Math.round(past - (PLAYHEAD_SHARE * box.current.clientHeight) / ROW_PX);
    noteScroll();
  }, [past, items.value]);
  if (items.value.length === 0) return <p class="empty muted">{empty}</p>;
  const first = Math.max(0, topRow.value - SPARE_ROWS);
  return (
    <div ref={box} class="rows" onScroll={noteScroll}>
      <ol aria-label={label} style={{ height: `${items.value.length * ROW_PX}px`, paddingTop: `${first * ROW_PX}px` }}>
        {items.value.slice(first, first + ROWS_DRAWN).map((item, offset) => (
          <li
            key={first + offset}
            class={first + offset < past ? '' : 'future'}
            aria-current={first + offset === past - 1}
          >
            <button type="button" class="number" tabIndex={-1} onClick={() => player.seek(timeOf(item))}>
              {(timeOf(item) / 1000).toFixed(2)}
            </button>
            {row(item)}
          </li>
        ))}
      </ol>
    </div>
  );
}
