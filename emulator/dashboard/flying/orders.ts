import { computed } from '@preact/signals';
import type { PilotOrder } from '../../http/feed-types.ts';
import { forDrone, request } from '../api.ts';
import { feed, status } from '../feed.ts';

export type Sticks = Pick<PilotOrder, 'roll' | 'pitch' | 'gaz' | 'yaw'>;

export const clientHasControl = computed(() => feed.pilot.value.holder === 'client');

let waiting: PilotOrder | undefined;
let isSending = false;

/** Orders go one at a time, so that they keep their order. Newer sticks replace those that are waiting. */
export async function order(given: PilotOrder): Promise<void> {
  if (clientHasControl.peek() || status.peek() !== 'live') return;
  waiting = { fly: waiting?.fly, emergency: waiting?.emergency, ...given };
  if (isSending) return;
  isSending = true;
  for (let next: PilotOrder | undefined = waiting; next; next = waiting) {
    waiting = undefined;
    // If the emulator has gone, the feed tells of it.
    await request('pilot', forDrone(), next).catch(() => {});
  }
  isSending = false;
}
