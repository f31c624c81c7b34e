import { UsageError } from '../../../scenarios/support/usage-error.ts';
import type { Drone } from '../../core/drone.ts';
import type { Emulator } from '../../live/emulator.ts';
import { CLIENT_ADDRESS } from '../../network/addresses.ts';
import { ToolFailure } from './namespace.ts';
import { announceDroneAddresses, type IpCommands, setDroneAddresses } from './private-network.ts';

/** The sockets of a drone without an address wait here, on the loopback interface that no client reaches. */
const parkingAddress = ({ number }: Drone): string => `127.0.1.${number}`;

/** Makes the private network and the drones' sockets follow the addresses that the drones' shells set. */
export class MovingDrones {
  readonly #emulator: Emulator;
  readonly #ipCommands: IpCommands;
  readonly #homes: string[];
  /** For each drone, the address that it has in the network. */
  #held: (string | null)[];
  #moving = Promise.resolve();

  constructor(emulator: Emulator, ipCommands: IpCommands) {
    this.#emulator = emulator;
    this.#ipCommands = ipCommands;
    this.#homes = emulator.endpoints.map(({ host }) => host);
    this.#held = this.#homes;
  }

  start(): void {
    const emulator = this.#emulator;
    for (const drone of emulator.drones) {
      drone.io.wifi.home = { ...drone.io.wifi.home, canMove: true };
      // Virtual time stands still during a move.
      drone.on(
        'address',
        () =>
          void emulator.time.takeTime(
            0,
            this.#enqueue(() => this.#follow(drone)),
          ),
      );
    }
    // The next flight may use the same network.
    emulator.beforeClose(() => this.#enqueue(() => this.#moveTo(this.#homes)));
  }

  #enqueue(move: () => Promise<void>): Promise<void> {
    this.#moving = this.#moving.then(move).catch((error) => {
      if (!(error instanceof ToolFailure || error instanceof UsageError)) throw error;
      this.#emulator.notice(`A drone could not be moved to its new address: ${error.message.trim()}`);
    });
    return this.#moving;
  }

  async #follow(changed: Drone): Promise<void> {
    const { drones, isClosing } = this.#emulator;
    if (isClosing) return;
    const wanted = drones.map(({ io }) => io.wifi.reachableAt);
    // A drone keeps an address that it has. Another that wants it gets it only when it is free.
    const granted = wanted.map((address, index) => (address === this.#held[index] ? address : null));
    for (const [index, address] of wanted.entries()) {
      if (address === null || granted[index]) continue;
      const owner =
        address === CLIENT_ADDRESS
          ? 'the client'
          : granted.includes(address) && `drone ${granted.indexOf(address) + 1}`;
      if (!owner) granted[index] = address;
      else if (drones[index] === changed)
        changed.io.addFinding('address-in-use', `${address} is the address of ${owner}.`, address);
    }
    await this.#moveTo(granted);
  }

  async #moveTo(addresses: (string | null)[]): Promise<void> {
    const emulator = this.#emulator;
    const movers = emulator.drones.filter((_, index) => addresses[index] !== this.#held[index]);
    if (movers.length === 0) return;
    this.#held = addresses;
    const present = addresses.filter((address) => address !== null);
    // All leave first, because one may take the address of another.
    for (const drone of movers) await emulator.moveSockets(drone, parkingAddress(drone));
    await setDroneAddresses(this.#ipCommands, present);
    for (const drone of movers) await emulator.moveSockets(drone, addresses[drone.number - 1] ?? parkingAddress(drone));
    await announceDroneAddresses(this.#ipCommands, present);
  }
}
