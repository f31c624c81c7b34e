import type { Board, Peer } from './board.ts';

export const UNPAIRED = '00:00:00:00:00:00';
/** The hardware address of a client in the private network of `exec`, and of any client whose own is not known. */
export const CLIENT_MAC = '02:00:00:00:00:02';
export const MAC_PATTERN = /^[0-9a-f]{2}(:[0-9a-f]{2}){5}$/i;

/** The firewall of a paired drone, which drops all that does not come from `network:owner_mac`. It survives a reboot. */
export class Pairing {
  readonly #board: Pick<Board, 'config' | 'journal'>;
  #ownerMac: string | undefined;
  #configRevision = -1;

  constructor(board: Pick<Board, 'config' | 'journal'>) {
    this.#board = board;
  }

  /** In lower case, or undefined if the drone is not paired. */
  get ownerMac(): string | undefined {
    const { config } = this.#board;
    if (config.revision !== this.#configRevision) {
      this.#configRevision = config.revision;
      const mac = config.text('network:owner_mac').toLowerCase();
      this.#ownerMac = mac !== UNPAIRED && MAC_PATTERN.test(mac) ? mac : undefined;
    }
    return this.#ownerMac;
  }

  admits({ mac = CLIENT_MAC }: Pick<Peer, 'mac'>): boolean {
    return (this.ownerMac ?? mac) === mac;
  }

  reportDropped({ address, mac = CLIENT_MAC }: Pick<Peer, 'address' | 'mac'>): void {
    const cause = (): string => `The drone is paired with ${this.ownerMac}, and dropped what ${address} (${mac}) sent.`;
    this.#board.journal.addFinding('locked-out', cause);
  }
}
