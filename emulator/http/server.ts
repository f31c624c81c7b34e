import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo, Server } from 'node:net';
import { UsageError } from '../../scenarios/support/usage-error.ts';
import type { Emulator } from '../live/emulator.ts';
import { reachable } from '../network/addresses.ts';
import { type HttpAddress, listenForHttp } from './listen.ts';

export interface HttpServer {
  url: string;
  close(): Promise<void>;
}

/** A `listener` already listens, perhaps in another network. */
export type HttpPlace = HttpAddress | { listener: Server };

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
  // Many runs get no request, so the routes are loaded by the first.
  const server = createServer({ noDelay: true, requestTimeout: 30_000 }, async (request, response) => {
    const { respond } = await import('./respond.ts');
    await respond(await emulator, token, request, response);
  });
  server.maxConnections = MAX_CONNECTIONS;
  await ('listener' in place ? once(server.listen(place.listener), 'listening') : listenForHttp(server, place));
  // From here on, an error is about one connection.
  server.on('error', () => {});
  return {
    url: `http://${reachable(host)}:${(server.address() as AddressInfo).port}`,
    async close() {
      const closed = new Promise((resolve) => server.close(resolve));
      // Waits that the closing has just failed get their answer out first.
      await new Promise(setImmediate);
      server.closeAllConnections();
      await closed;
    },
  };
}
