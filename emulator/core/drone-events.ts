import type { AtCommand } from '../../protocol/at/commands.ts';
import { didYouMean } from '../../scenarios/support/text.ts';
import { UsageError } from '../../scenarios/support/usage-error.ts';
import type { DroneEvent } from '../../scenarios/vocabulary/events.ts';
import type { Peer } from '../firmware/board.ts';
import type { View } from '../optics/view.ts';

export interface Datagram {
  /** The drone's own port, such as 5554, whatever port a socket really has. */
  port: number;
  data: Buffer;
  to: Peer;
}

type EventsByType = { [Event in DroneEvent as Event['type']]: [Event] };

export interface DroneEvents extends EventsByType {
  /** Each of the events that also have a name of their own. */
  event: [DroneEvent];
  datagram: [Datagram];
  /** What the drone writes to TCP 5559. */
  reply: [Buffer];
  /** Each command that the drone accepts. */
  command: [AtCommand];
  /** @internal The sender of each datagram, even of one that is then lost. */
  heard: [Peer];
  /** @internal */
  picture: [{ view: View; store(jpeg: Uint8Array): void }];
}

/** Not taken from the declarations, which a plain start does not load. The compiler keeps the two in step. */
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
  userbox: true,
  file: true,
  power: true,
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
  picture: false,
  error: false,
  newListener: false,
  removeListener: false,
};

/** A listener for `hovering`, as ar-drone has it, would otherwise wait for ever. */
export function checkEventName(name: string | symbol): void {
  if (typeof name !== 'string' || Object.hasOwn(IS_PUBLIC, name)) return;
  const names = Object.entries(IS_PUBLIC).flatMap(([each, isPublic]) => (isPublic ? each : []));
  throw new UsageError(
    `A drone has no event ${name}.${didYouMean(name, names) || ` Use ${names.join(', ')}, or waitFor.`}`,
  );
}
