import type { Journal } from './journal.ts';

/** The first three bytes are Parrot's. */
export const DRONE_MAC = '90:03:B7:00:00:01';

/** Where a drone is after each boot, and whether the network around it lets it take another address. */
export interface WifiHome {
  address: string;
  canMove: boolean;
}

/** What the shell has set on the interface ath0. A reboot undoes it. */
export interface WifiSettings {
  address: string | undefined;
  netmask: string;
  isUp: boolean;
  mode: string;
  /** It is undefined while the drone offers the network that its configuration names. */
  essid: string | undefined;
  routes: { destination: string; netmask: string; gateway: string | undefined }[];
}

/** The drone's Wi-Fi interface, and the one place that knows its address. */
export class Wifi {
  home: WifiHome = { address: '192.168.1.1', canMove: false };
  readonly #journal: Pick<Journal, 'report'>;
  #changes: Partial<WifiSettings> = {};

  constructor(journal: Pick<Journal, 'report'>) {
    this.#journal = journal;
  }

  get settings(): WifiSettings {
    const atBoot = {
      address: this.home.address,
      netmask: '255.255.255.0',
      isUp: true,
      mode: 'master',
      essid: undefined,
      routes: [],
    };
    return { ...atBoot, ...this.#changes };
  }

  /** The drone's address. It stays the one of `home` if the drone cannot move, whatever the shell has set. */
  get address(): string {
    return (this.home.canMove && this.#changes.address) || this.home.address;
  }

  /** The address at which clients reach the drone, if there is one. */
  get reachableAt(): string | null {
    const { address, isUp } = this.settings;
    return !this.home.canMove || (isUp && address) ? this.address : null;
  }

  configure(changes: Partial<WifiSettings>): void {
    this.#replace({ ...this.#changes, ...changes });
  }

  reset(): void {
    this.#replace({});
  }

  #replace(changes: Partial<WifiSettings>): void {
    const before = this.reachableAt;
    this.#changes = changes;
    if (this.reachableAt !== before) this.#journal.report({ type: 'address', address: this.reachableAt });
  }
}
