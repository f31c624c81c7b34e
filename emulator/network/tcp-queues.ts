// Linux lists every TCP socket of a network, with its queues, in /proc/PID/net/tcp and tcp6.
import { isIPv4 } from 'node:net';
import { procAddress } from './proc.ts';

export interface TcpEnd {
  address: string | undefined;
  port: number | undefined;
}

export interface TcpQueues {
  /** What the socket's program has written, and the other end has not acknowledged. */
  sendBytes: number;
  /** What has arrived, and the socket's program has not read. */
  receiveBytes: number;
}

const columnOf = ({ address = '', port = 0 }: TcpEnd): string | undefined =>
  isIPv4(address) ? procAddress(address, port) : undefined;

/** Finds the socket at the `local` end of an IPv4 connection. In tcp6, such an address has a prefix. */
export function findTcpQueues(table: string, local: TcpEnd, remote: TcpEnd): TcpQueues | undefined {
  const [from, to] = [columnOf(local), columnOf(remote)];
  const row = from && to && new RegExp(`${from} \\w*${to} \\w\\w (\\w+):(\\w+)`).exec(table);
  return row ? { sendBytes: Number.parseInt(row[1], 16), receiveBytes: Number.parseInt(row[2], 16) } : undefined;
}
