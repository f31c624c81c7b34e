import { MULTICAST_GROUP, multicastGroupOf } from '../../protocol/wake-up.ts';
import type { Drone } from '../core/drone.ts';
import { ANY_ADDRESS } from '../network/addresses.ts';
import type { Connection } from '../network/connection.ts';
import type { Listeners } from '../network/listeners.ts';
import type { Firewall } from './firewall.ts';
import type { ServiceContext } from './service.ts';

const NO_MULTICAST = `The client asked for multicast, which is not sent from ${ANY_ADDRESS}. Give --host the address of the interface to send it on.`;

/**
 * Joins a UDP socket to one of the drone's own ports, and resolves with the socket's port number. The core knows only
 * the factory's port numbers and multicast group, which are translated here.
 */
export async function serveFirmwarePort(
  { drone, notice }: ServiceContext,
  { listeners, firewall }: { listeners: Listeners; firewall: Firewall },
  ports: { own: number; requested: number },
): Promise<number> {
  const socket = await listeners.udp(ports.requested, (data, from) => {
    if (firewall.whilePowered(from.address)) drone.receive(ports.own, data, firewall.identify(from));
  });
  drone.on('datagram', ({ port, data, to }) => {
    if (port !== ports.own) return;
    if (to.address !== MULTICAST_GROUP) socket.send(data, to);
    else if (listeners.host === ANY_ADDRESS) notice(NO_MULTICAST);
    else socket.sendToGroup(data, multicastGroupOf(listeners.host));
  });
  return socket.port;
}

/** Wraps the handler of a TCP port, so that its connections are reset for as long as the shell has killed the firmware. */
export function whileFirmwareRuns(drone: Drone, accept: (connection: Connection) => void): typeof accept {
  const connections = new Set<Connection>();
  drone.on('firmware', ({ running }) => {
    if (!running) for (const connection of connections) connection.reset();
  });
  return (connection) => {
    if (!drone.io.isFirmwareRunning()) return connection.reset();
    connections.add(connection.on('close', () => connections.delete(connection)));
    accept(connection);
  };
}
