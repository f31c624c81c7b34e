import type { AtCommand } from '../../protocol/at/commands.ts';
import { didYouMean } from '../../scenarios/support/text.ts';
import { UsageError } from '../../scenarios/support/usage-error.ts';
import type { DroneEvent } from '../../scenarios/vocabulary/events.ts';
import type { Peer, TerminalOutput } from '../firmware/board.ts';
import type { View } from '../optics/view.ts';

export interface Datagram {
  /** The drone's own port, such as 5554, whatever port a socket really has. */
  port: number;
  data: Buffer;
  /** Multicast goes to 224.1.1.1. */
  to: Peer;
}

type EventsByType = { [Event in DroneEvent as Event['type']]: [Event] };

export interface DroneEvents extends EventsByType {
  /** Fires for every `DroneEvent`. Each is also emitted under the name of its own type. */
  event: [DroneEvent];
  datagram: [Datagram];
  /** What the drone writes to TCP 5559. */
  reply: [Buffer];
  /** Each command that the drone accepts. */
  command: [AtCommand];
  /** @internal Fires with the sender of each datagram, even one that a fault then drops. */
  heard: [Peer];
  /** @internal */
  terminal: [TerminalOutput];
  /** @internal */
  picture: [{ view: View; store(jpeg: Uint8Array): void }];
}

/**
 * Every valid event name, and whether error messages suggest it. The names are not read from the event schemas, because
 * a plain start does not load those. The type keeps this list complete.
 */
const IS_PUBLIC: Record<keyof DroneEvents | 'error' | 'newListener' | 'removeListener', boolean> = {
  client: true,
  link: true,
  navdata: true,
  config: true,
  flight: true,
  emergency: true,
  crash: true,
  battery: true,
  leds: true,
  animation: true,
  waypoint: true,
  userbox: true,
  usbRecording: true,
  file: true,
  power: true,
  shell: true,
  firmware: true,
  address: true,
  video: true,
  fault: true,
  step: true,
  reset: true,
  finding: true,
  notice: true,
  event: true,
  datagram: true,
  reply: true,
  command: true,
  heard: false,
  terminal: false,
  picture: false,
  error: false,
  newListener: false,
  removeListener: false,
};

/**
 * Throws on an unknown event name. Otherwise a listener for an event of the ar-drone package, such as `hovering`, would
 * silently never fire.
 */
export function checkEventName(name: string | symbol): void {
  if (typeof name !== 'string' || Object.hasOwn(IS_PUBLIC, name)) return;
  const names = Object.entries(IS_PUBLIC).flatMap(([each, isPublic]) => (isPublic ? each : []));
  throw new UsageError(
    `A drone has no event ${name}.${didYouMean(name, names) || ` Use ${names.join(', ')}, or waitFor.`}`,
  );
}
