import { clamp } from '../../../physics/maths.ts';
import type { Player } from '../model/player.ts';

/**
 * Returns the handler of `pointerdown` for an element that spans these times. A press moves the playhead, and so does
 * a drag. The times stay those of the press, so that a plot's window cannot run away with the playhead.
 */
export function scrubbing(player: Player, fromMs: number, toMs: number): (press: PointerEvent) => void {
  return (press) => {
    if (press.button !== 0) return;
    const element = press.currentTarget as HTMLElement;
    const { left, width } = element.getBoundingClientRect();
    const seek = ({ clientX }: PointerEvent): void =>
      player.seek(fromMs + (toMs - fromMs) * clamp((clientX - left) / width, 0, 1));
    const drag = new AbortController();
    element.setPointerCapture(press.pointerId);
    for (const type of ['pointermove', 'pointerup'] as const)
      element.addEventListener(type, seek, { signal: drag.signal });
    element.addEventListener('lostpointercapture', () => drag.abort(), { once: true });
    // A finger may be about to scroll the page.
    if (press.pointerType !== 'touch') seek(press);
  };
}
