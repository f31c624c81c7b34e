import type { VNode } from 'preact';
import type { Player } from '../model/player.ts';
import { seconds } from '../text.ts';

/** A time that moves the playhead there when it is pressed. */
export const TimeButton = ({ player, timeMs, drone }: { player: Player; timeMs: number; drone?: number }): VNode => (
  <button type="button" class="time number" title="Move the playhead here" onClick={() => player.seek(timeMs, drone)}>
    {seconds(timeMs)}
  </button>
);
