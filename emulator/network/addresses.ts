import { UsageError } from '../../scenarios/support/usage-error.ts';

const ANY_ADDRESS = '0.0.0.0';
/** What a real drone gives its first client. */
export const CLIENT_ADDRESS = '192.168.1.2';
/** Further drones keep well clear of that. */
const FURTHER_DRONES_FROM = 100;

const following = (host: string, steps: number): string => {
  const number = host.split('.').reduce((sum, byte) => sum * 256 + Number(byte), 0) + steps;
  return [24, 16, 8, 0].map((shift) => (number >>> shift) & 255).join('.');
};

/** An address at which this machine reaches what listens on `host`. */
export const reachable = (host: string): string => (host === ANY_ADDRESS ? '127.0.0.1' : host);

/** One address for each drone: those given, or else the ones that follow the first. On free ports they can share one. */
export function hostsOf(host: string | string[], drones: number, portOffset: number | 'auto'): string[] {
  if (Array.isArray(host) && host.length !== drones) {
    throw new UsageError(
      `The list of hosts has ${host.length}, and the number of drones is ${drones}. Give one for each, or only the first.`,
    );
  }
  const hosts = Array.isArray(host)
    ? host
    : Array.from({ length: drones }, (_, index) => (portOffset === 'auto' ? host : following(host, index)));
  if (drones === 1 || portOffset === 'auto') return hosts;
  if (hosts.includes(ANY_ADDRESS)) {
    throw new UsageError(
      `Several drones cannot all listen on ${ANY_ADDRESS}. Give --host the first of their addresses, or add --port-offset auto.`,
    );
  }
  const twice = hosts.find((each, index) => hosts.indexOf(each) !== index);
  if (twice)
    throw new UsageError(
      `Two drones cannot both listen on ${twice}. Give each its own address, or add --port-offset auto.`,
    );
  return hosts;
}

/** The user may never have named the address that a further drone could not have. */
export function explainFurtherHost(error: Error, hosts: string[], index: number): Error {
  if (index === 0 || (error.cause as NodeJS.ErrnoException | undefined)?.code !== 'EADDRNOTAVAIL') return error;
  return new UsageError(
    `Drone ${index + 1} needs ${hosts[index]}, which is not an address of this machine. ` +
      'Add it to an interface, give --host an address for each drone with commas between, or add --port-offset auto.',
    { cause: error.cause },
  );
}

/** In the private network of `exec`: 192.168.1.1, then 192.168.1.102, 192.168.1.103 and so on. */
export function privateHosts(drones: number): string[] {
  return Array.from({ length: drones }, (_, index) => following('192.168.1.1', index && FURTHER_DRONES_FROM + index));
}
