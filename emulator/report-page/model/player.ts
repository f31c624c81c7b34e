import { batch, computed, effect, signal } from '@preact/signals';
import { clamp } from '../../../physics/maths.ts';
import type { FlightTrace } from '../../trace/page-data.ts';
import { sampleAt, timeOfSample } from './samples.ts';

/** The page opens this long before the moment that matters, so that playing shows it happen. */
const LEAD_MS = 500;

/** A moment that is marked across the whole timeline. */
export interface Moment {
  kind: 'failure' | 'parting' | 'saved';
  timeMs: number;
  label: string;
}

interface PlayerOptions {
  moments?: Moment[];
  /** The flight without faults, to be drawn beside this one. */
  baseline?: FlightTrace | undefined;
  /** The moment that matters. Without one, the playhead starts at the end, where the whole path shows. */
  focusMs?: number | undefined;
  drone?: number | undefined;
}

/** One flight with its playhead. Every part of the viewer follows these signals. */
export class Player {
  readonly flight: FlightTrace;
  readonly baseline: FlightTrace | undefined;
  readonly moments: Moment[];
  readonly timeMs = signal(0);
  readonly isPlaying = signal(false);
  readonly speed = signal(1);
  readonly droneIndex = signal(0);
  readonly drone = computed(() => this.flight.drones[this.droneIndex.value]);
  readonly sample = computed(() => sampleAt(this.flight, this.timeMs.value));

  constructor(flight: FlightTrace, { moments = [], baseline, focusMs, drone = 0 }: PlayerOptions) {
    this.flight = flight;
    this.baseline = baseline;
    this.moments = moments;
    this.seek(focusMs === undefined ? flight.endMs : focusMs - LEAD_MS, drone);
  }

  /** Moves the playhead, and pauses. */
  seek(timeMs: number, drone = this.droneIndex.peek()): void {
    batch(() => {
      this.isPlaying.value = false;
      this.droneIndex.value = drone;
      this.timeMs.value = clamp(Math.round(timeMs), this.flight.startMs, this.flight.endMs);
    });
  }

  /** Moves to the next sample in this direction. */
  step(direction: 1 | -1): void {
    const { startMs, sampleMs } = this.flight;
    const position = (this.timeMs.peek() - startMs) / sampleMs;
    this.seek(timeOfSample(this.flight, direction > 0 ? Math.floor(position) + 1 : Math.ceil(position) - 1));
  }

  togglePlaying(): void {
    const shouldPlay = !this.isPlaying.peek();
    if (shouldPlay && this.timeMs.peek() >= this.flight.endMs) this.seek(this.flight.startMs);
    this.isPlaying.value = shouldPlay;
  }

  /** Advances the playhead whenever it is playing, until the returned function is called. */
  run(): () => void {
    return effect(() => {
      if (!this.isPlaying.value) return undefined;
      const [speed, fromMs, wallMs] = [this.speed.value, this.timeMs.peek(), performance.now()];
      const advance = (): void => {
        request = requestAnimationFrame(advance);
        const timeMs = Math.round(fromMs + (performance.now() - wallMs) * speed);
        if (timeMs < this.flight.endMs) this.timeMs.value = timeMs;
        else this.seek(timeMs);
      };
      let request = requestAnimationFrame(advance);
      return () => cancelAnimationFrame(request);
    });
  }
}
