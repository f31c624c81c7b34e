import { type Random, seededRandom } from '../../physics/random.ts';
import { LINKED_SERVICES, PORTS, usesTransport } from '../../protocol/ports.ts';
import type { Clock, Peer } from '../firmware/board.ts';
import { corruptNavdata } from './corrupt-navdata.ts';
import { DatagramQueue } from './datagram-queue.ts';
import type { FaultList } from './fault-list.ts';
import { type Direction, type LinkPort, linkFaultsOn } from './link-faults.ts';
import { LostCommands } from './lost-commands.ts';

export interface UdpLinkParts {
  clock: Clock;
  faults: FaultList;
  seed: number;
  /** Keeps the chance of this drone apart from that of the others. */
  name: string;
  toDrone(port: number, text: string, from: Peer): void;
  toClient(port: number, data: Uint8Array, to: Peer): void;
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
 * The air between a drone and its client, for datagrams. `port` is always the drone's own.
 * Routes share no queue and no chance: video enters at unrepeatable moments, and navdata must replay without it.
 */
export class UdpLink {
  readonly #parts: UdpLinkParts;
  readonly #routes: (Route & { lane: DatagramQueue })[];
  readonly #lostCommands: LostCommands;
  readonly #damageRandom: Random;
  /** Whether no lane holds anything. */
  #clear = true;

  constructor(parts: UdpLinkParts) {
    const stream = (purpose: string): Random => seededRandom(parts.seed, `${parts.name} ${purpose}`);
    this.#parts = parts;
    this.#routes = ROUTES.map((route) => ({
      ...route,
      lane: new DatagramQueue(stream(`${route.name} ${route.direction}`)),
    }));
    this.#lostCommands = new LostCommands(parts.faults);
    this.#damageRandom = stream('navdata damage');
  }

  receive(port: number, text: string, from: Peer): void {
    const { faults, toDrone } = this.#parts;
    if (this.#clear && faults.isEmpty) toDrone(port, text, from);
    else {
      const rest = port === PORTS.at ? this.#lostCommands.sift(text) : text;
      this.#carry('up', port, rest.length, () => toDrone(port, rest, from));
    }
  }

  send(port: number, data: Uint8Array, to: Peer): void {
    const { faults, toClient } = this.#parts;
    if (this.#clear && faults.isEmpty) toClient(port, data, to);
    else {
      const damages = port === PORTS.navdata ? faults.of('corruptNavdata') : [];
      const sent = corruptNavdata(data, damages, this.#damageRandom);
      this.#carry('down', port, sent.length, () => toClient(port, sent, to));
    }
  }

  /** Delivers what has fallen due. */
  tick(): void {
    if (this.#clear) return;
    const { clock, faults } = this.#parts;
    for (const { lane, name, direction } of this.#routes) {
      if (!lane.isClear) lane.carry(linkFaultsOn(faults, name, direction), clock.nowMs);
    }
    this.#clear = this.#routes.every(({ lane }) => lane.isClear);
  }

  #carry(direction: Direction, port: number, sizeBytes: number, deliver: () => void): void {
    const route = this.#routes.find((each) => each.direction === direction && each.port === port);
    const faults = route ? linkFaultsOn(this.#parts.faults, route.name, direction) : [];
    if (!route || (faults.length === 0 && route.lane.isClear)) {
      deliver();
      return;
    }
    const { nowMs } = this.#parts.clock;
    this.#clear = false;
    route.lane.carry(faults, nowMs, { wireBytes: sizeBytes + IP_AND_UDP_HEADER_BYTES, atMs: nowMs, deliver });
  }
}
