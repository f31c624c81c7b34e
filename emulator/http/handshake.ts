import { type AtCommand, CTRL_MODES } from '../../protocol/at/commands.ts';
import type { ParsedCondition } from '../../scenarios/vocabulary/conditions.ts';
import type { Drone } from '../core/drone.ts';

const DEMO_KEY = 'general:navdata_demo';

/** The drone always accepts sequence number 1, and after it no number from a client that takes over looks stale. */
export const sequence = 1;

interface Handshake {
  wakesNavdata: boolean;
  commands: AtCommand[];
}

/**
 * Returns what the built-in pilot must still send to meet the condition of a scenario's step. Starting navdata and
 * leaving bootstrap mode cannot be undone and affect the next client, so each is done only if the step waits for it.
 */
export function handshakeFor(
  { streaming, navdata }: ParsedCondition,
  {
    state,
    io: {
      flash: { config },
    },
  }: Drone,
): Handshake {
  if (!state.powered || (streaming !== 'navdata' && !navdata)) return { wakesNavdata: false, commands: [] };
  // If navdata is already streaming, a wake-up datagram would redirect it from its current subscriber.
  const wakesNavdata = !state.streaming.includes('navdata');
  if (state.navdata !== 'bootstrap' || !navdata || navdata.includes('bootstrap')) return { wakesNavdata, commands: [] };
  const ids = {
    session: config.activeId('session'),
    profile: config.activeId('profile'),
    application: config.activeId('application'),
  };
  return {
    wakesNavdata,
    commands: [
      { name: 'CONFIG_IDS', sequence, ...ids },
      // Any value ends bootstrap mode. Writing the current one leaves the configuration unchanged.
      { name: 'CONFIG', sequence, key: DEMO_KEY, value: config.text(DEMO_KEY) },
      // The ACK bit is cleared in the same datagram, so that a client that takes over never finds it set.
      { name: 'CTRL', sequence, mode: CTRL_MODES.clearAck, size: 0 },
    ],
  };
}
