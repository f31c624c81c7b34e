import type { LedRequest } from '../../protocol/config/action-keys.ts';
import { LED_ANIMATIONS, LED_PATTERNS, type LedColour, ledColours } from '../../protocol/leds.ts';
import type { FlightState } from '../../scenarios/vocabulary/state.ts';
import type { Board } from './board.ts';

/** The four motor LEDs. */
export class Lights {
  readonly #board: Board;
  #playing: (LedRequest & { startMs: number }) | undefined;

  constructor(board: Board) {
    this.#board = board;
  }

  play(request: LedRequest): void {
    // Ignore a repeat. node-ar-drone sends each request ten times, and restarting would make the animation stutter.
    const current = this.#current();
    const same = (key: keyof LedRequest): boolean => current?.[key] === request[key];
    if (same('id') && same('frequencyHz') && same('durationS')) return;
    this.#playing = { ...request, startMs: this.#board.clock.nowMs };
    this.#board.journal.report({ type: 'leds', animation: LED_ANIMATIONS[request.id].name });
  }

  colours(flight: FlightState): LedColour[] {
    if (flight === 'emergency') return ledColours(LED_PATTERNS.red);
    return ledColours(this.#animationPattern() ?? (flight === 'landed' ? LED_PATTERNS.green : LED_PATTERNS.standard));
  }

  #current(): (LedRequest & { startMs: number }) | undefined {
    const playing = this.#playing;
    const over = playing?.durationS && this.#board.clock.nowMs >= playing.startMs + playing.durationS * 1000;
    return over ? undefined : playing;
  }

  /**
   * Returns the LED pattern that the current animation shows now. How the frequency scales the steps is not known, so
   * we assume that it is the number of whole cycles per second.
   */
  #animationPattern(): number | undefined {
    const playing = this.#current();
    if (!playing) return undefined;
    const { steps, loops } = LED_ANIMATIONS[playing.id];
    const cycleMs = steps.reduce((sum, [, durationMs]) => sum + durationMs, 0);
    const scale = playing.frequencyHz > 0.01 ? (playing.frequencyHz * cycleMs) / 1000 : 1;
    const playedMs = (this.#board.clock.nowMs - playing.startMs) * scale;
    let leftMs = loops ? playedMs % cycleMs : playedMs;
    for (const [pattern, durationMs] of steps) {
      leftMs -= durationMs;
      if (leftMs < 0) return pattern;
    }
    return steps[steps.length - 1][0];
  }
}
