import type { Player } from '../model/player.ts';

const LONG_STEP_MS = 1000;

/** Moves the playhead to the nearest mark in this direction. `marksMs` are in order. */
export function seekMark(player: Player, marksMs: number[], direction: 1 | -1): void {
  const nowMs = player.timeMs.peek();
  const markMs =
    direction > 0 ? marksMs.find((timeMs) => timeMs > nowMs) : marksMs.findLast((timeMs) => timeMs < nowMs);
  player.seek(markMs ?? direction * Infinity);
}

/** Lets the keyboard drive the player, wherever the focus is, until the returned function is called. */
export function listenToKeys(player: Player, marksMs: number[]): () => void {
  function onKeyDown(event: KeyboardEvent): void {
    const target = event.target as HTMLElement;
    const step = (direction: 1 | -1): void =>
      event.shiftKey ? player.seek(player.timeMs.peek() + direction * LONG_STEP_MS) : player.step(direction);
    const actions: Partial<Record<string, () => void>> = {
      ' ': () => player.togglePlaying(),
      ArrowLeft: () => step(-1),
      ArrowRight: () => step(1),
      Home: () => player.seek(-Infinity),
      End: () => player.seek(Infinity),
      p: () => seekMark(player, marksMs, -1),
      n: () => seekMark(player, marksMs, 1),
    };
    const action = actions[event.key];
    // A menu keeps its keys, and a button keeps the space bar.
    const isTaken = target.matches(event.key === ' ' ? 'select, button, summary' : 'select');
    if (!action || isTaken || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action();
  }
  addEventListener('keydown', onKeyDown);
  return () => removeEventListener('keydown', onKeyDown);
}
