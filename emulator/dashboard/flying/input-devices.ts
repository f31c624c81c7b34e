// Turns keyboard and gamepad input into pilot commands.
import { signal } from '@preact/signals';
import { clampAbs } from '../../../physics/maths.ts';
import type { PilotInput } from '../../http/feed-types.ts';
import { isAirborne } from '../feed.ts';
import { type Sticks, sendPilotCommand } from './pilot-commands.ts';

/** These are keyed by `KeyboardEvent.code`, which is a physical position and does not depend on the keyboard layout. */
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

/** These are keyed by letter and not by position, because the letters are mnemonics. */
const COMMAND_KEYS: Record<string, PilotInput> = { t: { fly: true }, l: { fly: false }, x: { emergency: true } };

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

/** Reads a gamepad with the standard mapping, in RC mode 2: the left stick climbs and turns. */
function readGamepad(): Sticks {
  // Browsers hide gamepads from a page that is not on loopback or HTTPS.
  const pad = navigator.getGamepads?.().find((each) => each?.connected);
  hasGamepad.value = Boolean(pad);
  if (!pad || !document.hasFocus()) return {};
  const pressed = pad.buttons.map((button) => button.pressed);
  const [first, second] = pressed.map((isDown, index) => isDown && !heldButtons[index]);
  heldButtons = pressed;
  if (first) sendPilotCommand({ fly: !isAirborne.peek() });
  if (second) sendPilotCommand({ emergency: true });
  const [yaw, down, roll, pitch] = [0, 1, 2, 3].map((index) => {
    const value = pad.axes[index] ?? 0;
    return (Math.sign(value) * Math.max(Math.abs(value) - DEAD_ZONE, 0)) / (1 - DEAD_ZONE);
  });
  return { roll, pitch, gaz: -down, yaw };
}

function steer(): void {
  const sticks = readGamepad();
  for (const { axis, value } of heldKeys.peek().map((key) => STICK_KEYS[key])) {
    sticks[axis] = clampAbs((sticks[axis] ?? 0) + value, 1);
  }
  const isDeflected = Object.values(sticks).some(Boolean);
  if (isDeflected || wasDeflected) sendPilotCommand(sticks);
  wasDeflected = isDeflected;
}

/**
 * Whether to leave a key to the browser: shortcuts, any key in a form field, and arrows while the drone is on the
 * ground, so that they scroll the page.
 */
function isForThePage({ target, code, ctrlKey, metaKey, altKey }: KeyboardEvent): boolean {
  const isField =
    target instanceof Element && target.matches('input:not([type=checkbox], [type=file]), select:focus-visible');
  return ctrlKey || metaKey || altKey || isField || (code.startsWith('Arrow') && !isAirborne.peek());
}

export function listenToInputDevices(): void {
  const isStickKey = (code: string): code is StickKey => Object.hasOwn(STICK_KEYS, code);
  addEventListener('keydown', (event) => {
    if (isForThePage(event)) return;
    const given = COMMAND_KEYS[event.key.toLowerCase()];
    if (isStickKey(event.code)) hold(event.code, true);
    else if (!given) return;
    else if (!event.repeat) sendPilotCommand(given);
    event.preventDefault();
  });
  addEventListener('keyup', ({ code }) => isStickKey(code) && hold(code, false));
  // The browser sends no keyup event after the page has lost the focus.
  addEventListener('blur', () => {
    heldKeys.value = [];
    steer();
  });
  setInterval(steer, PERIOD_MS);
}
