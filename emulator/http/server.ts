import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo, Server } from 'node:net';
import { UsageError } from '../../scenarios/support/usage-error.ts';
import type { Emulator } from '../live/emulator.ts';
import { reachableAddress } from '../network/addresses.ts';
import { type HttpAddress, listenForHttp } from './listen.ts';

export interface HttpServer {
  url: string;
  close(): Promise<void>;
}

/** Where to serve: at an address, or on a `listener` that is already open, perhaps in another network namespace. */
type HttpPlace = HttpAddress | { listener: Server };

const MAX_CONNECTIONS = 256;

/** Serves the HTTP API and the dashboard. Requests wait for an emulator that has yet to start. */
export async function serveHttp(
  emulator: Emulator | Promise<Emulator>,
  { token, ...place }: HttpPlace & { token?: string | undefined },
): Promise<HttpServer> {
  const host = 'host' in place ? place.host : (place.listener.address() as AddressInfo).address;
  if (token === undefined && !host.startsWith('127.')) {
    throw new UsageError(
      `On ${host}, anyone on the network could use the HTTP API. Add --token SECRET, or leave --http-host out.`,
    );
  }
  // The routes are loaded on the first request, because many runs get none.
  const server = createServer({ noDelay: true, requestTimeout: 30_000 }, async (request, response) => {
    const { respond } = await import('./respond.ts');
    await respond(await emulator, token, request, response);
  });
  server.maxConnections = MAX_CONNECTIONS;
  await ('listener' in place ? once(server.listen(place.listener), 'listening') : listenForHttp(server, place));
  // From here on, an error is about one connection.
  server.on('error', () => {});
  return {
    url: `http://${reachableAddress(host)}:${(server.address() as AddressInfo).port}`,
    async close() {
      const closed = new Promise((resolve) => server.close(resolve));
      // Let the /api/wait requests that the shutdown has just rejected send their responses first.
      await new Promise(setImmediate);
      server.closeAllConnections();
      await closed;
    },
  };
}
