import { effect, signal } from '@preact/signals';
import { chosenDrone } from '../api.ts';
import { flight, isAirborne, lastResetMs, nowMs } from '../feed.ts';
import { clientHasControl, type Sticks, sendPilotCommand } from './pilot-commands.ts';

/**
 * Each step is a duration in simulated seconds and the sticks to hold. The drone stays within about a metre of its
 * start.
 */
const MANOEUVRES: [number, Sticks][] = [
  [1, { gaz: 0.7 }],
  [1.2, { pitch: -0.35 }],
  [1.5, {}],
  [1.2, { roll: -0.35, pitch: 0.2 }],
  [1.5, {}],
  [1.2, { roll: 0.35, pitch: 0.15 }],
  [1.5, {}],
  [3.8, { yaw: 1 }],
  [1, {}],
];
/** The demo ends if the drone is not hovering after this long, or is still on the ground after a tenth of it. */
const TAKE_OFF_TIMEOUT_MS = 15_000;

/** The running demo: when it was requested and when its manoeuvres began, in simulated time. */
export const demo = signal<{ askedMs: number; beganMs?: number } | undefined>(undefined);

export function startDemo(): void {
  demo.value = { askedMs: nowMs() };
  sendPilotCommand({ fly: true });
}

export function stopDemo(): void {
  demo.value = undefined;
}

effect(() => {
  void [chosenDrone.value, clientHasControl.value, lastResetMs.value];
  stopDemo();
});

/** Returns the current stick positions if the demo is running. After the last manoeuvre it lands the drone. */
export function demoSticks(): Sticks | undefined {
  const running = demo.peek();
  if (!running) return undefined;
  if (running.beganMs === undefined) {
    if (flight.peek() === 'hovering') demo.value = { ...running, beganMs: nowMs() };
    else if (nowMs() - running.askedMs > (isAirborne.peek() ? TAKE_OFF_TIMEOUT_MS : TAKE_OFF_TIMEOUT_MS / 10))
      stopDemo();
    return {};
  }
  let endMs = running.beganMs;
  for (const [durationS, sticks] of MANOEUVRES) {
    endMs += durationS * 1000;
    if (nowMs() < endMs && isAirborne.peek()) return sticks;
  }
  stopDemo();
  sendPilotCommand({ fly: false });
  return undefined;
}
