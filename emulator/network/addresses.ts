import { UsageError } from '../../scenarios/support/usage-error.ts';

export const ANY_ADDRESS = '0.0.0.0';
/** The address that a real drone gives its first client. */
export const CLIENT_ADDRESS = '192.168.1.2';
/** In a private network, the addresses of further drones are offset by this much, to stay clear of the client's. */
const FURTHER_DRONES_OFFSET = 100;

const offsetAddress = (host: string, steps: number): string => {
  const number = host.split('.').reduce((sum, byte) => sum * 256 + Number(byte), 0) + steps;
  return [24, 16, 8, 0].map((shift) => (number >>> shift) & 255).join('.');
};

/** An address at which this machine reaches what listens on `host`. */
export const reachableAddress = (host: string): string => (host === ANY_ADDRESS ? '127.0.0.1' : host);

/**
 * Returns one address for each drone: those listed, or consecutive ones from `host`.
 * If the port offset is auto, the drones can share an address.
 */
export function hostsOf(host: string | string[], drones: number, portOffset: number | 'auto'): string[] {
  if (Array.isArray(host) && host.length !== drones) {
    throw new UsageError(
      `The list of hosts has ${host.length}, and the number of drones is ${drones}. Give one for each, or only the first.`,
    );
  }
  const hosts = Array.isArray(host)
    ? host
    : Array.from({ length: drones }, (_, index) => (portOffset === 'auto' ? host : offsetAddress(host, index)));
  if (drones === 1 || portOffset === 'auto') return hosts;
  if (hosts.includes(ANY_ADDRESS)) {
    throw new UsageError(
      `Several drones cannot all listen on ${ANY_ADDRESS}. Give --host the first of their addresses, or add --port-offset auto.`,
    );
  }
  const duplicate = hosts.find((each, index) => hosts.indexOf(each) !== index);
  if (duplicate)
    throw new UsageError(
      `Two drones cannot both listen on ${duplicate}. Give each its own address, or add --port-offset auto.`,
    );
  return hosts;
}

/** Rewords EADDRNOTAVAIL for a drone after the first, whose address the user may never have typed. */
export function explainUnavailableHost(error: Error, hosts: string[], index: number): Error {
  if (index === 0 || (error.cause as NodeJS.ErrnoException | undefined)?.code !== 'EADDRNOTAVAIL') return error;
  return new UsageError(
    `Drone ${index + 1} needs ${hosts[index]}, which is not an address of this machine. ` +
      'Add it to an interface, give --host an address for each drone with commas between, or add --port-offset auto.',
    { cause: error.cause },
  );
}

/** The drones' addresses in the private network of `exec`: 192.168.1.1, then 192.168.1.102, 192.168.1.103 and so on. */
export function privateHosts(drones: number): string[] {
  return Array.from({ length: drones }, (_, index) =>
    offsetAddress('192.168.1.1', index && FURTHER_DRONES_OFFSET + index),
  );
}
