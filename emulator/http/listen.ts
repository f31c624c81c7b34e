// This is separate from server.ts so that `exec` can open the port without loading node:http.
import { once } from 'node:events';
import type { Server } from 'node:net';
import { UsageError } from '../../scenarios/support/usage-error.ts';

export interface HttpAddress {
  host: string;
  port: number;
  /** Whether to use any free port if this one is busy. */
  fallBackToFreePort?: boolean;
}

export async function listenForHttp(
  server: Server,
  { host, port, fallBackToFreePort: portIsAWish }: HttpAddress,
): Promise<Server> {
  try {
    await once(server.listen(port, host), 'listening');
    return server;
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === 'EADDRINUSE' && portIsAWish) return listenForHttp(server, { host, port: 0 });
    const otherPort = 'Choose another --http-port, or 0 for a free one.';
    const messages: Record<string, string> = {
      EADDRINUSE: `HTTP port ${port} on ${host} is in use. ${otherPort}`,
      EACCES: `This user may not listen on HTTP port ${port}. ${otherPort}`,
      EADDRNOTAVAIL: `${host} is not an address of this machine. Give --http-host one that is, such as 127.0.0.1.`,
    };
    const otherwise = `Cannot serve HTTP on ${host}: ${message}. Try another --http-host or --http-port.`;
    throw new UsageError(messages[code ?? ''] ?? otherwise, { cause: error });
  }
}

/**
 * Closes the connections that arrive before an HTTP server takes the listener over. Nothing would answer them, and a
 * client whose connection is closed can retry.
 */
export const closeEarlyConnections = (listener: Server): Server =>
  listener.on('connection', (socket) => socket.destroy());
