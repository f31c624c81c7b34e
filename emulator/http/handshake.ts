import { type AtCommand, CTRL_MODES } from '../../protocol/at/commands.ts';
import type { ReadCondition } from '../../scenarios/vocabulary/conditions.ts';
import type { Drone } from '../core/drone.ts';

const DEMO_KEY = 'general:navdata_demo';

/** Number 1 is always accepted, and leaves no number of a client that takes over stale. */
export const sequence = 1;

export interface Handshake {
  wakes: boolean;
  commands: AtCommand[];
}

/**
 * What the pilot has yet to send for a scenario's step. Neither a wake-up nor the end of bootstrap can be taken back,
 * and the next client meets both, so each is sent only for a step that waits for it.
 */
export function handshakeFor(
  { streaming, navdata }: ReadCondition,
  {
    state,
    io: {
      flash: { config },
    },
  }: Drone,
): Handshake {
  if (!state.powered || (streaming !== 'navdata' && !navdata)) return { wakes: false, commands: [] };
  // A wake-up would take navdata from whoever has it.
  const wakes = !state.streaming.includes('navdata');
  if (state.navdata !== 'bootstrap' || !navdata || navdata.includes('bootstrap')) return { wakes, commands: [] };
  const ids = {
    session: config.activeId('session'),
    profile: config.activeId('profile'),
    application: config.activeId('application'),
  };
  return {
    wakes,
    commands: [
      { name: 'CONFIG_IDS', sequence, ...ids },
      // Any value ends bootstrap, and the present one leaves the flash as it is.
      { name: 'CONFIG', sequence, key: DEMO_KEY, value: config.text(DEMO_KEY) },
      // In the same datagram, so that a client that takes over never finds the bit set.
      { name: 'CTRL', sequence, mode: CTRL_MODES.clearAck, size: 0 },
    ],
  };
}
