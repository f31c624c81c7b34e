// Apart from server.ts, since `exec` opens the port without loading node:http.
import { once } from 'node:events';
import type { Server } from 'node:net';
import { UsageError } from '../../scenarios/support/usage-error.ts';

export interface HttpAddress {
  host: string;
  port: number;
  /** A busy port gives way to a free one. */
  portIsAWish?: boolean;
}

export async function listenForHttp(server: Server, { host, port, portIsAWish }: HttpAddress): Promise<Server> {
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

/** Until an HTTP server takes the socket over, nothing would answer what it accepts. A closed client can try again. */
export const turningAway = (listener: Server): Server => listener.on('connection', (socket) => socket.destroy());
