import { PORTS } from '../../protocol/ports.ts';
import { MULTICAST_GROUP } from '../../protocol/wake-up.ts';
import { isStayingUp } from '../../scenarios/safety/queries.ts';
import { type Drone, LOCAL_CLIENT } from '../core/drone.ts';
import type { Peer } from '../firmware/board.ts';
import { type UdpQueue, udpQueueOf } from './udp-queues.ts';

export const READING_SAMPLE_MS = 500;
const UNREAD_IN_AIR_MS = 3000;
/** The kernel charges a queue for each datagram's buffer, which is whole cache lines and at least this much larger. */
const DATAGRAM_OVERHEAD_BYTES = 384;
const CACHE_LINE_BYTES = 64;
/** Anybody can ask for navdata, from any number of ports. */
const MAX_READERS = 8;

/** What one sample shows. `nothingToRead` is an empty queue to which nothing was sent. */
type Evidence = 'read' | 'unread' | 'unclear' | 'nothingToRead' | 'hidden';

interface Reader {
  peer: Peer;
  /** What was sent to it since the last sample. */
  sent: { datagrams: number; bytes: number; vary: boolean };
  queue?: UdpQueue;
}

/** Tells from the queue of a client's socket whether the client reads the navdata of one drone. */
export class ReadingMonitor {
  readonly #drone: Drone;
  readonly #readers = new Map<string, Reader>();
  #unreadMs = 0;
  #unreadInAirMs = 0;
  #wasStayingUp = false;
  #isSeen = false;
  #hasRead = false;

  constructor(drone: Drone) {
    this.#drone = drone;
    drone.on('datagram', ({ port, data, to }) => port === PORTS.navdata && this.#count(data, to));
    drone.on('reset', () => this.forget());
  }

  /** Takes back what was counted against the client, as when the clock is stepped and it has no time to read. */
  forget(): void {
    this.#unreadMs = this.#unreadInAirMs = 0;
    if (this.#isSeen) this.#drone.noteReading({ unreadMs: 0 });
  }

  /**
   * To be called every `READING_SAMPLE_MS` of the client's time. `clientPid` is a process in the client's network, if one
   * is known. Without it the client may be on another machine, so only a socket that was once seen can be missed.
   */
  sample(clientPid: number | undefined): void {
    if (this.#readers.size === 0) return;
    const all = [...this.#readers].map(([key, reader]) => this.#look(key, reader, clientPid));
    const evidence = (['read', 'hidden', 'unclear', 'unread'] as const).find((each) => all.includes(each));
    if (evidence === 'unclear') return;
    const staysUp = isStayingUp(this.#drone.state);
    const isUnread = evidence === 'unread';
    this.#unreadMs = isUnread ? this.#unreadMs + READING_SAMPLE_MS : 0;
    this.#unreadInAirMs = isUnread && staysUp && this.#wasStayingUp ? this.#unreadInAirMs + READING_SAMPLE_MS : 0;
    this.#wasStayingUp = staysUp;
    if (evidence) this.#isSeen = evidence !== 'hidden';
    this.#hasRead ||= evidence === 'read';
    this.#drone.noteReading({ unreadMs: this.#isSeen ? this.#unreadMs : undefined, hasRead: this.#hasRead });
    if (this.#unreadInAirMs !== UNREAD_IN_AIR_MS) return;
    const isOpen = [...this.#readers.values()].some(({ queue }) => queue && queue.inode !== CLOSED.inode);
    const why = isOpen ? 'the packets piled up in its socket' : 'the socket that asked for it is closed';
    this.#drone.io.addFinding(
      'navdata-unread',
      `The client read no navdata for ${UNREAD_IN_AIR_MS / 1000} s with the drone in the air: ${why}.`,
    );
  }

  #count({ length }: Uint8Array, peer: Peer): void {
    const key = `${peer.address}:${peer.port}`;
    const reader = this.#readers.get(key) ?? { peer, sent: { datagrams: 0, bytes: 0, vary: false } };
    if (this.#readers.size < MAX_READERS) this.#readers.set(key, reader);
    reader.sent.vary ||= length * reader.sent.datagrams !== reader.sent.bytes;
    reader.sent.datagrams++;
    reader.sent.bytes += length;
  }

  #look(key: string, reader: Reader, clientPid: number | undefined): Evidence {
    const { sent, queue: before } = reader;
    const now = reader.peer === LOCAL_CLIENT ? 'hidden' : udpQueueOf(reader.peer, clientPid ?? 'self');
    reader.sent = { datagrams: 0, bytes: 0, vary: false };
    // The drone sends to the socket that asked last, so an earlier one says nothing about the client any more.
    if (sent.datagrams === 0 && (this.#readers.size > 1 || typeof now === 'string' || now.bytes === 0)) {
      this.#readers.delete(key);
      return 'nothingToRead';
    }
    // A socket may hear the group under another address or port, so one that is not found proves nothing.
    if (now === 'noSocket' && reader.peer.address === MULTICAST_GROUP) return 'nothingToRead';
    if (now === 'hidden' || (now === 'noSocket' && !before && clientPid === undefined)) return 'hidden';
    reader.queue = now === 'noSocket' ? CLOSED : now;
    if (now === 'noSocket') return before === undefined || before === CLOSED ? 'unread' : 'nothingToRead';
    return compareQueues(before?.inode === now.inode ? before : CLOSED, now, sent);
  }
}

const CLOSED: UdpQueue = { inode: '', bytes: 0, drops: 0 };

/**
 * A queue that nobody reads grows by the same whole buffer for each datagram that it takes. Any other change is a read,
 * so a client that reads more slowly than the drone sends is not taken for one that does not read.
 */
export function compareQueues(before: UdpQueue, now: UdpQueue, sent: Reader['sent']): Evidence {
  const [growth, taken] = [now.bytes - before.bytes, sent.datagrams - (now.drops - before.drops)];
  if (taken <= 0) return growth < 0 || now.bytes === 0 ? 'read' : 'unread';
  const each = growth / taken;
  if (each < sent.bytes / sent.datagrams + DATAGRAM_OVERHEAD_BYTES) return 'read';
  // Datagrams of several sizes may have buffers of several sizes.
  if (each % CACHE_LINE_BYTES !== 0) return sent.vary ? 'unclear' : 'read';
  return 'unread';
}
