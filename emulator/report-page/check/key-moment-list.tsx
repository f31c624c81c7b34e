import type { VNode } from 'preact';
import { TimeButton } from '../flight/time-button.tsx';
import type { RemarkFlight } from './key-moments.ts';

/** The moments that lead to a problem, side by side. */
export function KeyMomentList({ shown: { player, keyMoments } }: { shown: RemarkFlight }): VNode {
  if (keyMoments.length === 0) return <h2 class="caption">The flight without faults</h2>;
  return (
    <ol class="key-moments" aria-label="How it came about">
      {keyMoments.map(({ kind, timeMs, label, detail }, index) => (
        <li key={index} class="card" data-moment={kind}>
          <h3>
            {timeMs !== undefined && <TimeButton player={player} timeMs={timeMs} drone={0} />} {label}
          </h3>
          <p class="muted">{detail}</p>
        </li>
      ))}
    </ol>
  );
}
