import type { RemoteInfo } from 'node:dgram';
import { networkInterfaces } from 'node:os';
import { isBlackedOut } from '../faults/link-faults.ts';
import type { Gate, Listeners } from '../network/listeners.ts';
import type { OpenService } from './service.ts';

const QUESTION = Buffer.from('PARROT AUTH');
const ANSWER = Buffer.from('PARROT AUTH OK');

export const openDiscovery: OpenService = ({ listeners, requestedPort }, { drone }) =>
  serveDiscovery(listeners, requestedPort, (address) => !isBlackedOut(drone.io.faults) && listeners.gate(address));

/** Answers the broadcast by which Parrot's SDK looks for a drone (config_wifi.c). Resolves with the port number. */
export async function serveDiscovery(
  listeners: Listeners,
  port: number,
  isReachable: Gate = () => true,
): Promise<number> {
  // The SDK takes the answer's source address as the drone's,
  // so every answer is sent from the socket bound to the host.
  const answer = (data: Buffer, from: RemoteInfo): void => {
    if (data.equals(QUESTION) && isReachable(from.address)) own.send(ANSWER, from);
  };
  const own = await listeners.udp(port, answer);
  // A socket bound to one address hears no broadcasts, except on Windows, which cannot bind a broadcast address.
  const broadcast = process.platform === 'win32' ? undefined : broadcastAddress(listeners.host);
  // The socket is shared, because every drone of a subnet listens on the same broadcast address.
  if (broadcast) await listeners.udp(own.port, answer, { address: broadcast, shared: true });
  return own.port;
}

function broadcastAddress(host: string): string | undefined {
  // Loopback has no broadcast address, and listing the interfaces is slow on Windows and forbidden in some sandboxes.
  if (host.startsWith('127.')) return undefined;
  const subnet = Object.values(networkInterfaces())
    .flat()
    .find((entry) => entry?.address === host && entry.family === 'IPv4' && !entry.internal);
  if (!subnet) return undefined;
  const mask = subnet.netmask.split('.').map(Number);
  // A /31 or /32 has no broadcast address.
  if (mask[3] >= 254) return undefined;
  return host
    .split('.')
    .map((byte, index) => Number(byte) | (255 - mask[index]))
    .join('.');
}
