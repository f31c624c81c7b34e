import { createSocket, type RemoteInfo, type Socket as UdpSocket } from 'node:dgram';
import { once } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';
import { UsageError } from '../../scenarios/support/usage-error.ts';
import type { TimeSource } from '../time/time-source.ts';
import { wallClock } from '../time/time-source.ts';
import { Connection } from './connection.ts';
import { DatagramLimit, MAX_DATAGRAMS_PER_S } from './datagram-limit.ts';
import { faultFreeLink, type TcpLink } from './tcp-link.ts';

/** Clients hold one or two connections to a port. Past this, the oldest is closed to make room. */
const MAX_CONNECTIONS_PER_PORT = 64;
/** Absorbs a flood while this process is not scheduled. A full buffer drops datagrams from every sender. */
const RECEIVE_BUFFER_BYTES = 4 * 1024 * 1024;
/**
 * macOS sends no datagram larger than the send buffer,
 * and its default of 9216 bytes is less than an AR.Drone 1.0 picture.
 */
const SEND_BUFFER_BYTES = 256 * 1024;

export interface UdpPort {
  port: number;
  send(data: Uint8Array, to: { address: string; port: number }): void;
}

export interface TcpPort {
  port: number;
  /** Stops listening. Open connections stay open. */
  close(): void;
}

interface UdpOptions {
  /** The address to bind, if not `Listeners.host`. */
  address?: string;
  /** Sets SO_REUSEADDR, so that other sockets which set it can bind the same port. */
  shared?: boolean;
}

interface TcpOptions {
  /** The address to bind, if not `Listeners.host`. */
  address?: string;
  /** The faults that apply to this port's connections. */
  link?: TcpLink;
}

/** What `Listeners` needs from the drone that it serves. */
interface ListenersOwner {
  time: TimeSource;
  simulatedMs(): number;
  notice(message: string): void;
}

/** The sockets of one drone on one address, which close together. */
export class Listeners {
  readonly host: string;
  readonly time: TimeSource;
  /** While this is set, new connections are reset at once and datagrams that arrive are dropped. */
  refusing = false;
  readonly #owner: ListenersOwner | undefined;
  readonly #closers = new Set<() => Promise<unknown>>();
  readonly #connections = new Set<Connection>();

  constructor(host: string, owner?: ListenersOwner) {
    this.host = host;
    this.time = owner?.time ?? wallClock;
    this.#owner = owner;
  }

  async udp(
    port: number,
    receive: (data: Buffer, from: RemoteInfo) => void,
    { address = this.host, shared = false }: UdpOptions = {},
  ): Promise<UdpPort> {
    const socket = createSocket({ type: 'udp4', reuseAddr: shared });
    let open = true;
    this.#closers.add(() => {
      open = false;
      return once(socket.close(), 'close');
    });
    const limit = new DatagramLimit({
      simulatedMs: () => this.#owner?.simulatedMs() ?? 0,
      onFlood: (sender) =>
        this.#owner?.notice(
          `UDP port ${socket.address().port} got over ${MAX_DATAGRAMS_PER_S} datagrams in a second from ${sender}, ` +
            'and drops what is beyond that. Have the sender wait between them: a drone needs about 30 a second.',
        ),
    });
    socket.on('message', (data, from) => {
      if (!this.refusing && limit.admits(from, this.time.nowMs())) receive(data, from);
    });
    // Unless exclusive, the workers of a cluster would share one socket, even on port 0.
    await this.#listening('UDP', address, port, socket.bind({ port, address, exclusive: true }));
    enlargeBuffers(socket);
    return {
      port: socket.address().port,
      send: (data, to) => {
        this.time.noteOutput();
        // A datagram can claim to come from port 0, to which nothing can be sent.
        if (open && to.port > 0) socket.send(data, to.port, to.address);
      },
    };
  }

  /** Listens on TCP, and resolves with the port number. */
  async tcp(port: number, accept: (connection: Connection) => void, options?: TcpOptions): Promise<number> {
    return (await this.openTcp(port, accept, options)).port;
  }

  /** Like `tcp`, for a port that may close before the others do. */
  async openTcp(
    port: number,
    accept: (connection: Connection) => void,
    { address = this.host, link = faultFreeLink() }: TcpOptions = {},
  ): Promise<TcpPort> {
    const connections = new Set<Connection>();
    // Some clients look for a video header only at the start of a read, so writes must not be joined.
    const server = createServer({ noDelay: true }, (socket) => {
      const connection = new Connection(socket, link, this.time);
      if (this.refusing || link.resets) return connection.reset();
      if (connections.size >= MAX_CONNECTIONS_PER_PORT) {
        const [oldest] = connections;
        connections.delete(oldest.destroy());
      }
      for (const set of [connections, this.#connections]) {
        set.add(connection);
        connection.on('close', () => set.delete(connection));
      }
      accept(connection);
    });
    const closed = new Promise((resolve) => server.once('close', resolve));
    server.listen({ port, host: address, exclusive: true });
    const listening = this.#listening('TCP', address, port, server).then(() => (server.address() as AddressInfo).port);
    const close = async (): Promise<void> => {
      // A server that is closed while it starts may go on to listen.
      await listening.catch(() => {});
      server.close();
      for (const connection of connections) connection.destroy();
      await closed;
    };
    this.#closers.add(close);
    server.once('close', () => this.#closers.delete(close));
    return { port: await listening, close: () => void server.close() };
  }

  /** The TCP connections that are open. */
  get connections(): Connection[] {
    return [...this.#connections];
  }

  /** Resets every open TCP connection, and keeps listening. */
  resetConnections(): void {
    for (const connection of this.#connections) connection.reset();
  }

  /** Moves the bytes that faults have delayed, if they are due. */
  pump(): void {
    for (const connection of this.#connections) connection.pump();
  }

  async close(): Promise<void> {
    const closers = [...this.#closers];
    this.#closers.clear();
    await Promise.all(closers.map((close) => close()));
  }

  async #listening(
    protocol: string,
    address: string,
    port: number,
    listener: UdpSocket | ReturnType<typeof createServer>,
  ): Promise<void> {
    try {
      await once(listener, 'listening');
    } catch (error) {
      throw listenError(error as NodeJS.ErrnoException, protocol, address, port);
    }
    // From here on, an error is about one datagram or connection, such as an unreachable peer. A drone carries on.
    listener.on('error', () => {});
  }
}

function enlargeBuffers(socket: UdpSocket): void {
  try {
    socket.setSendBufferSize(SEND_BUFFER_BYTES);
    socket.setRecvBufferSize(RECEIVE_BUFFER_BYTES);
  } catch {
    // Linux caps the size silently. The BSDs refuse a size over their limit, and the default is then kept.
  }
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
