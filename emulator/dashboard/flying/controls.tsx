import type { VNode } from 'preact';
import { feed, flight, isAirborne } from '../feed.ts';
import { hasGamepad, heldKeys, hold, STICK_KEYS, type StickKey } from './input-devices.ts';
import { clientHasControl, sendPilotCommand } from './pilot-commands.ts';

interface PadProps {
  keys: [up: StickKey, left: StickKey, down: StickKey, right: StickKey];
  does: string;
}

/** Shows the four keys of one stick as an inverted T. They can also be held with a finger or the mouse. */
function Pad({ keys, does }: PadProps): VNode {
  return (
    <div class="keys">
      {keys.map((key) => (
        <button
          type="button"
          key={key}
          tabIndex={-1}
          title={STICK_KEYS[key].does}
          aria-label={STICK_KEYS[key].does}
          aria-pressed={heldKeys.value.includes(key)}
          onPointerDown={({ currentTarget, pointerId }) => {
            currentTarget.setPointerCapture(pointerId);
            hold(key, true);
          }}
          onLostPointerCapture={() => hold(key, false)}
          // On a touch screen, a long press would open the menu and release the key.
          onContextMenu={(event) => event.preventDefault()}
        >
          {STICK_KEYS[key].cap}
        </button>
      ))}
      <span class="muted">{does}</span>
    </div>
  );
}

export function Controls(): VNode {
  const inEmergency = flight.value === 'emergency';
  const lands = isAirborne.value && flight.value !== 'landing';
  const { isFlyingDemo } = feed.pilot.value;
  if (clientHasControl.value) {
    return (
      <p class="controls muted">Your client has the controls. The keyboard gets them back 2 s after it falls silent.</p>
    );
  }
  return (
    <div class="controls">
      <div class="row">
        <button
          type="button"
          class="primary fly"
          disabled={inEmergency}
          onClick={() => sendPilotCommand({ fly: !lands })}
        >
          {lands ? 'Land' : 'Take off'} <kbd>{lands ? 'L' : 'T'}</kbd>
        </button>
        <button
          type="button"
          class={inEmergency ? 'primary' : ''}
          onClick={() => sendPilotCommand({ emergency: true })}
        >
          {inEmergency ? 'Recover' : 'Cut motors'} <kbd>X</kbd>
        </button>
        <button type="button" disabled={inEmergency} onClick={() => sendPilotCommand({ demo: !isFlyingDemo })}>
          {isFlyingDemo ? 'Stop demo' : 'Demo flight'}
        </button>
        {hasGamepad.value && <span class="muted">Gamepad ready</span>}
      </div>
      <div class="sticks">
        <Pad keys={['ArrowUp', 'ArrowLeft', 'ArrowDown', 'ArrowRight']} does="climb, turn" />
        <Pad keys={['KeyW', 'KeyA', 'KeyS', 'KeyD']} does="move" />
      </div>
    </div>
  );
}
