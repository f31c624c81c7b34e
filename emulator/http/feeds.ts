import type { ServerResponse } from 'node:http';
import { escapedJson } from '../../scenarios/support/text.ts';
import type { DroneEvent } from '../../scenarios/vocabulary/events.ts';
import type { Drone } from '../core/drone.ts';
import type { Emulator } from '../live/emulator.ts';
import { wallClock } from '../time/time-source.ts';
import { openStream } from './stream.ts';
import { frameOf, topicsOf } from './topics.ts';

/** Events must not be skipped, so a reader with this many unread bytes is disconnected. */
const MAX_UNREAD_BYTES = 1 << 20;
const FRAME_MS = 33;

export function sendEvents(drone: Drone, response: ServerResponse): undefined {
  return openStream(response, (send) => {
    const pass = (event: DroneEvent): void => {
      if (response.writableLength > MAX_UNREAD_BYTES) response.destroy();
      else send(escapedJson(event));
    };
    drone.on('event', pass);
    return () => drone.off('event', pass);
  });
}

/**
 * Streams the dashboard's data. Each message replaces the previous one of its name, so a slow reader just gets fewer.
 */
export function sendFeed(emulator: Emulator, drone: Drone, response: ServerResponse): undefined {
  return openStream(response, (send) => {
    const topics = Object.entries(topicsOf(emulator, drone));
    const sent = new Map<string, string>();
    const offer = (name: string, value: unknown): void => {
      const json = escapedJson(value);
      if (json !== sent.get(name)) send(json, name);
      sent.set(name, json);
    };
    for (const [name, read] of topics) offer(name, read());
    offer('frame', frameOf(emulator, drone));

    let turn = 0;
    return wallClock.every(FRAME_MS, () => {
      if (response.writableNeedDrain) return;
      // Only two topics are read each time, so that this never blocks for long enough to delay a navdata packet.
      for (const [name, read] of [0, 1].map(() => topics[turn++ % topics.length])) offer(name, read());
      offer('frame', frameOf(emulator, drone));
    });
  });
}
