import { randomInt } from 'node:crypto';
import { PORTS } from '../../protocol/ports.ts';
import { UsageError } from '../../scenarios/support/usage-error.ts';
import { hostsOf } from './addresses.ts';
import { Listeners } from './listeners.ts';

/**
 * There are 16 million loopback addresses, so this many random ones are all busy only if a program listens on 0.0.0.0.
 */
const ATTEMPTS = 5;

/** Avoids 127.0.x.x, which people choose by hand, and leaves room in the last byte for the further drones. */
const randomHost = (drones: number): string =>
  [127, randomInt(1, 255), randomInt(256), randomInt(1, 256 - drones)].join('.');

/** Finds consecutive loopback addresses, one for each drone, on which no other drone listens. Returns the first. */
export async function findFreeHost(
  drones: number,
  portOffset: number | 'auto',
  pickHost = randomHost,
): Promise<string> {
  const port = portOffset === 'auto' ? 0 : PORTS.navdata + portOffset;
  for (let attempt = 1; ; attempt++) {
    const host = pickHost(drones);
    const probe = new Listeners(host);
    try {
      for (const address of hostsOf(host, drones, portOffset)) await probe.udp(port, () => {}, { address });
      return host;
    } catch (error) {
      const cause = (error as Error).cause as NodeJS.ErrnoException | undefined;
      if (cause?.code === 'EADDRNOTAVAIL') {
        throw new UsageError(
          `The host cannot be auto here: unlike Linux, this system does not answer on spare loopback addresses such as ${host}. ` +
            'Set the port offset to auto and give the client the ports, or add an address and name it as the host ' +
            '(on macOS: sudo ifconfig lo0 alias 127.0.0.2).',
          { cause },
        );
      }
      if (cause?.code !== 'EADDRINUSE') throw error;
      if (attempt < ATTEMPTS) continue;
      throw new UsageError(
        `UDP port ${port} is in use on every loopback address that was tried, so some program has it on 0.0.0.0. ` +
          'Stop that program, or set a port offset.',
        { cause },
      );
    } finally {
      await probe.close();
    }
  }
}
