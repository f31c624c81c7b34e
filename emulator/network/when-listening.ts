import { type EventEmitter, once } from 'node:events';
import { UsageError } from '../../scenarios/support/usage-error.ts';

/** Resolves when a socket or a server listens, or rejects with the cause and the cure. */
export async function whenListening(
  protocol: string,
  host: string,
  port: number,
  listener: EventEmitter,
): Promise<void> {
  try {
    await once(listener, 'listening');
  } catch (error) {
    throw listenError(error as NodeJS.ErrnoException, protocol, host, port);
  }
  // From here on, an error is about one datagram or connection, such as an unreachable peer. A drone carries on.
  listener.on('error', () => {});
}

function listenError(error: NodeJS.ErrnoException, protocol: string, host: string, port: number): Error {
  const place = `${protocol} port ${port} on ${host}`;
  const messages: Record<string, string> = {
    EADDRINUSE: `${place} is in use, perhaps by another emulator or a client. Stop that program, or choose another --host (such as 127.0.0.2) or --port-offset.`,
    EADDRNOTAVAIL: `${host} is not an address of this machine. Give --host one that is, such as 127.0.0.1.`,
    EACCES: `This user may not listen on ${place}. Choose another --port-offset.`,
  };
  const message = messages[error.code ?? ''] ?? `Cannot listen on ${place}: ${error.message}. Try another --host.`;
  return new UsageError(message, { cause: error });
}
