import type { Drone } from '../core/drone.ts';
import type { Peer } from '../firmware/board.ts';
import { createOwnerTest } from '../network/hardware-address.ts';
import type { Gate, Listeners } from '../network/listeners.ts';

/** Decides whose traffic reaches a drone's sockets: nobody's while it is off, and only its owner's while it is paired. */
export class Firewall {
  readonly #drone: Drone;
  readonly #isOwner = createOwnerTest();
  #isPowered = true;

  /** For the ports that pairing leaves open. */
  readonly whilePowered: Gate = () => this.#isPowered;

  readonly forOwner: Gate = (address) => {
    if (!this.#isPowered) return false;
    const { pairing } = this.#drone.io;
    const sender = this.identify({ address, port: 0 });
    if (!pairing.admits(sender)) pairing.reportDropped(sender);
    return pairing.admits(sender);
  };

  constructor(drone: Drone, listeners: Listeners) {
    this.#drone = drone;
    drone.on('power', ({ on }) => {
      this.#isPowered = on;
      if (on) listeners.applyGates();
      else listeners.resetConnections();
    });
    drone.on('config', ({ key }) => key === 'network:owner_mac' && listeners.applyGates());
    // The reset button changes the owner too, and so does an edit of config.ini once the firmware starts again.
    for (const event of ['fault', 'reset', 'firmware'] as const) drone.on(event, () => listeners.applyGates());
  }

  /** Adds the sender's MAC address if it is the owner's. The core then decides, so that a recording replays alike. */
  identify(from: Peer): Peer {
    const mac = this.#drone.io.pairing.ownerMac;
    return mac && this.#isOwner(from.address, mac) ? { address: from.address, port: from.port, mac } : from;
  }
}
