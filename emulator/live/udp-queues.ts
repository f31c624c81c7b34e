// Linux lists every UDP socket of a network, with its receive queue, in /proc/PID/net/udp and udp6.

import { isIPv4 } from 'node:net';
import type { Peer } from '../firmware/board.ts';
import { procAddress, readProc } from '../network/proc.ts';

/** The receive queue of a socket. `bytes` includes the kernel's own overhead for each datagram. */
export interface UdpQueue {
  /** Tells a socket from a later one on the same port. */
  inode: string;
  bytes: number;
  /** The datagrams that were dropped because the queue was full. */
  drops: number;
}

const COLUMNS = { local: 1, queues: 4, inode: 9, drops: 12 };

/** The queue of the socket that gets what is sent to a peer, in the network of a process, if it is shown there. */
export function udpQueueOf(peer: Peer, pid: number | 'self'): UdpQueue | 'noSocket' | 'hidden' {
  // The dashboard's pilot has a name for an address, and no socket.
  const table = isIPv4(peer.address) && peer.port > 0 ? readProc(`${pid}/net/udp`) : '';
  if (!table) return 'hidden';
  // Java and Go listen for IPv4 on sockets of IPv6.
  return findQueue(table, peer) ?? findQueue(readProc(`${pid}/net/udp6`), peer) ?? 'noSocket';
}

/** Where several sockets share the port, their queues are added up. */
export function findQueue(table: string, { address, port }: Peer): UdpQueue | undefined {
  const ends = [procAddress('0.0.0.0', port), procAddress(address, port)];
  const rows = table
    .split('\n')
    .filter((line) => ends.some((end) => line.includes(end)))
    .map((line) => line.trim().split(/\s+/))
    .filter((row) => ends.some((end) => row[COLUMNS.local].endsWith(end)));
  if (rows.length === 0) return undefined;
  return {
    inode: rows.map((row) => row[COLUMNS.inode]).join(),
    bytes: rows.reduce((sum, row) => sum + Number.parseInt(row[COLUMNS.queues].split(':')[1], 16), 0),
    drops: rows.reduce((sum, row) => sum + Number(row[COLUMNS.drops]), 0),
  };
}
