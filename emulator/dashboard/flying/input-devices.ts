// Keyboard and gamepad, turned into orders.
import { signal } from '@preact/signals';
import { clampAbs } from '../../../physics/maths.ts';
import type { PilotOrder } from '../../http/feed-types.ts';
import { isAirborne } from '../feed.ts';
import { demoSticks, stopDemo } from './demo-flight.ts';
import { order, type Sticks } from './orders.ts';

/** By `KeyboardEvent.code`, which is a place on the keyboard whatever its layout. */
export const STICK_KEYS = {
  KeyW: { cap: 'W', does: 'Forward', axis: 'pitch', value: -0.7 },
  KeyA: { cap: 'A', does: 'Left', axis: 'roll', value: -0.7 },
  KeyS: { cap: 'S', does: 'Backward', axis: 'pitch', value: 0.7 },
  KeyD: { cap: 'D', does: 'Right', axis: 'roll', value: 0.7 },
  ArrowUp: { cap: '↑', does: 'Climb', axis: 'gaz', value: 1 },
  ArrowLeft: { cap: '←', does: 'Turn left', axis: 'yaw', value: -0.8 },
  ArrowDown: { cap: '↓', does: 'Descend', axis: 'gaz', value: -1 },
  ArrowRight: { cap: '→', does: 'Turn right', axis: 'yaw', value: 0.8 },
} as const;
export type StickKey = keyof typeof STICK_KEYS;

/** By the letter, since these stand for words. */
const ORDER_KEYS: Record<string, PilotOrder> = { t: { fly: true }, l: { fly: false }, x: { emergency: true } };

const PERIOD_MS = 50;
const DEAD_ZONE = 0.15;

export const heldKeys = signal<StickKey[]>([]);
export const hasGamepad = signal(false);
let wasDeflected = false;
let heldButtons: boolean[] = [];

export function hold(key: StickKey, isDown: boolean): void {
  if (heldKeys.peek().includes(key) === isDown) return;
  heldKeys.value = isDown ? [...heldKeys.peek(), key] : heldKeys.peek().filter((held) => held !== key);
  steer();
}

/** Anything that the user does ends the demo flight. */
export function command(given: PilotOrder): void {
  stopDemo();
  order(given);
}

/** The standard mapping, in mode 2: the left stick climbs and turns. */
function readGamepad(): Sticks {
  // Browsers hide gamepads from a page that is not on loopback or HTTPS.
  const pad = navigator.getGamepads?.().find((each) => each?.connected);
  hasGamepad.value = Boolean(pad);
  if (!pad || !document.hasFocus()) return {};
  const pressed = pad.buttons.map((button) => button.pressed);
  const [first, second] = pressed.map((isDown, index) => isDown && !heldButtons[index]);
  heldButtons = pressed;
  if (first) command({ fly: !isAirborne.peek() });
  if (second) command({ emergency: true });
  const [yaw, down, roll, pitch] = [0, 1, 2, 3].map((index) => {
    const value = pad.axes[index] ?? 0;
    return (Math.sign(value) * Math.max(Math.abs(value) - DEAD_ZONE, 0)) / (1 - DEAD_ZONE);
  });
  return { roll, pitch, gaz: -down, yaw };
}

function steer(): void {
  const own = readGamepad();
  for (const { axis, value } of heldKeys.peek().map((key) => STICK_KEYS[key])) {
    own[axis] = clampAbs((own[axis] ?? 0) + value, 1);
  }
  if (Object.values(own).some(Boolean)) stopDemo();
  const sticks = demoSticks() ?? own;
  const isDeflected = Object.values(sticks).some(Boolean);
  if (isDeflected || wasDeflected) order(sticks);
  wasDeflected = isDeflected;
}

/** Fields take every key. On the ground, arrows are left to scroll the page. */
function isForThePage({ target, code, ctrlKey, metaKey, altKey }: KeyboardEvent): boolean {
  const isField =
    target instanceof Element && target.matches('input:not([type=checkbox], [type=file]), select:focus-visible');
  return ctrlKey || metaKey || altKey || isField || (code.startsWith('Arrow') && !isAirborne.peek());
}

export function listenToHands(): void {
  const isStickKey = (code: string): code is StickKey => Object.hasOwn(STICK_KEYS, code);
  addEventListener('keydown', (event) => {
    if (isForThePage(event)) return;
    const given = ORDER_KEYS[event.key.toLowerCase()];
    if (isStickKey(event.code)) hold(event.code, true);
    else if (!given) return;
    else if (!event.repeat) command(given);
    event.preventDefault();
  });
  addEventListener('keyup', ({ code }) => isStickKey(code) && hold(code, false));
  // No key-up comes once the focus has gone.
  addEventListener('blur', () => {
    heldKeys.value = [];
    stopDemo();
    steer();
  });
  setInterval(steer, PERIOD_MS);
}
