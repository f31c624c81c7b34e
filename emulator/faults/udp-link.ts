import { type Random, seededRandom } from '../../physics/random.ts';
import { LINKED_SERVICES, PORTS, usesTransport } from '../../protocol/ports.ts';
import type { Clock, Subscriber } from '../firmware/board.ts';
import { NavdataDamage } from './corrupt-navdata.ts';
import { DatagramQueue } from './datagram-queue.ts';
import type { FaultList } from './fault-list.ts';
import { type Direction, type LinkPort, linkFaultsOn } from './link-faults.ts';
import { LostCommands } from './lost-commands.ts';

interface UdpLinkParts {
  clock: Clock;
  faults: FaultList;
  seed: number;
  /** The prefix of this link's random stream names, so that each drone draws its own random numbers. */
  randomStreamPrefix: string;
  toClient(port: number, data: Uint8Array, to: Subscriber): void;
}

interface Route {
  direction: Direction;
  port: number;
  name: LinkPort;
}

const ROUTES: Route[] = (['up', 'down'] as const).flatMap((direction) =>
  LINKED_SERVICES.filter((service) => usesTransport(service, 'udp')).map(({ port, link }) => ({
    direction,
    port,
    name: link,
  })),
);

const IP_AND_UDP_HEADER_BYTES = 28;

/**
 * The simulated Wi-Fi link, which applies faults to the UDP datagrams between a drone and its client. `port` is always
 * the drone's own port.
 *
 * Each port and direction has its own queue and random stream. Video is sent at times that differ from run to run, and
 * navdata must replay identically without it.
 */
export class UdpLink {
  readonly #parts: UdpLinkParts;
  readonly #routes: (Route & { queue: DatagramQueue })[];
  readonly #lostCommands: LostCommands;
  readonly #navdataDamage: NavdataDamage;
  /** Whether no queue had a fault when it was last used, which means that all are empty. */
  #idle = true;

  constructor(parts: UdpLinkParts) {
    const stream = (purpose: string): Random => seededRandom(parts.seed, `${parts.randomStreamPrefix} ${purpose}`);
    this.#parts = parts;
    this.#routes = ROUTES.map((route) => ({
      ...route,
      queue: new DatagramQueue(stream(`${route.name} ${route.direction}`)),
    }));
    this.#lostCommands = new LostCommands(parts.faults);
    this.#navdataDamage = new NavdataDamage(stream('navdata damage'));
  }

  /** Calls `deliver` with what is left of the datagram, each time that it reaches the drone. */
  receive(port: number, text: string, deliver: (arrived: string) => void): void {
    if (this.#idle && this.#parts.faults.isEmpty) deliver(text);
    else {
      const rest = port === PORTS.at ? this.#lostCommands.removeFrom(text) : text;
      this.#transmit('up', port, rest.length, () => deliver(rest));
    }
  }

  send(port: number, data: Uint8Array, to: Subscriber): void {
    const { faults, toClient } = this.#parts;
    if (this.#idle && faults.isEmpty) toClient(port, data, to);
    else {
      const sent = port === PORTS.navdata ? this.#navdataDamage.apply(data, faults.of('corruptNavdata')) : data;
      this.#transmit('down', port, sent.length, () => toClient(port, sent, to));
    }
  }

  /** Delivers the queued datagrams that are now due. */
  tick(): void {
    if (this.#idle) return;
    const { clock, faults } = this.#parts;
    for (const { queue, name, direction } of this.#routes) {
      if (!queue.isIdle) queue.process(linkFaultsOn(faults, name, direction), clock.nowMs);
    }
    this.#idle = this.#routes.every(({ queue }) => queue.isIdle);
  }

  #transmit(direction: Direction, port: number, sizeBytes: number, deliver: () => void): void {
    const route = this.#routes.find((each) => each.direction === direction && each.port === port);
    const faults = route ? linkFaultsOn(this.#parts.faults, route.name, direction) : [];
    if (!route || (faults.length === 0 && route.queue.isIdle)) {
      deliver();
      return;
    }
    const { nowMs } = this.#parts.clock;
    this.#idle = false;
    route.queue.process(faults, nowMs, { wireBytes: sizeBytes + IP_AND_UDP_HEADER_BYTES, atMs: nowMs, deliver });
  }
}
