import { computed } from '@preact/signals';
import type { PilotInput } from '../../http/feed-types.ts';
import { forDrone, request } from '../api.ts';
import { feed, status } from '../feed.ts';

export type Sticks = Pick<PilotInput, 'roll' | 'pitch' | 'gaz' | 'yaw'>;

export const clientHasControl = computed(() => feed.pilot.value.holder === 'client');

let waiting: PilotInput | undefined;
let isSending = false;

/**
 * Sends one request at a time, so that commands arrive in order. Newer stick positions replace any that are waiting.
 */
export async function sendPilotCommand(given: PilotInput): Promise<void> {
  if (clientHasControl.peek() || status.peek() !== 'live') return;
  waiting = { fly: waiting?.fly, emergency: waiting?.emergency, ...given };
  if (isSending) return;
  isSending = true;
  for (let next: PilotInput | undefined = waiting; next; next = waiting) {
    waiting = undefined;
    // Errors are ignored here, because the feed reports a lost connection.
    await request('pilot', forDrone(), next).catch(() => {});
  }
  isSending = false;
}
