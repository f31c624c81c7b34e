import { createSocket, type RemoteInfo, type Socket as UdpSocket } from 'node:dgram';
import { once } from 'node:events';
import { type AddressInfo, connect, createServer } from 'node:net';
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
  /** Sends multicast to the socket's own port number, and only on the interface that has the socket's address. */
  sendToGroup(data: Uint8Array, group: string): void;
}

/** Whether traffic from this address reaches the drone now. Other traffic gets no answer at all. */
export type Gate = (address: string) => boolean;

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
  /** Takes the place of `Listeners.gate`. */
  gate?: Gate;
}

/** What `Listeners` needs from the drone that it serves. */
interface ListenersOwner {
  time: TimeSource;
  simulatedMs(): number;
  notice(message: string): void;
}

/** The sockets of one drone on one address, which close together. */
export class Listeners {
  /** Only `moveTo` changes it. */
  host: string;
  readonly time: TimeSource;
  /** Decides which TCP connections are served. Call `applyGates` when its answers may have changed. */
  gate: Gate = () => true;
  readonly #owner: ListenersOwner | undefined;
  readonly #closers = new Set<() => Promise<unknown>>();
  /** Each function opens a port anew on `host`. */
  readonly #movers = new Set<() => Promise<void>>();
  /** Each open connection, with the function that asks its gate again. */
  readonly #connections = new Map<Connection, () => void>();

  constructor(host: string, owner?: ListenersOwner) {
    this.host = host;
    this.time = owner?.time ?? wallClock;
    this.#owner = owner;
  }

  async udp(
    port: number,
    receive: (data: Buffer, from: RemoteInfo) => void,
    options: UdpOptions = {},
  ): Promise<UdpPort> {
    let bound = await this.#bindUdp(port, receive, options);
    if (options.address === undefined) {
      this.#movers.add(async () => {
        await bound.close();
        bound = await this.#bindUdp(bound.port, receive, options);
      });
    }
    return {
      port: bound.port,
      send: (data, to) => bound.send(data, to),
      sendToGroup: (data, group) => bound.sendToGroup(data, group),
    };
  }

  async #bindUdp(
    port: number,
    receive: (data: Buffer, from: RemoteInfo) => void,
    { address = this.host, shared = false }: UdpOptions,
  ): Promise<UdpPort & { close(): Promise<void> }> {
    const socket = createSocket({ type: 'udp4', reuseAddr: shared });
    let open = true;
    const close = async (): Promise<void> => {
      if (!open) return;
      open = false;
      this.#closers.delete(close);
      await once(socket.close(), 'close');
    };
    this.#closers.add(close);
    const limit = new DatagramLimit({
      simulatedMs: () => this.#owner?.simulatedMs() ?? 0,
      onFlood: (sender) =>
        this.#owner?.notice(
          `UDP port ${socket.address().port} got over ${MAX_DATAGRAMS_PER_S} datagrams in a second from ${sender}, ` +
            'and drops what is beyond that. Have the sender wait between them: a drone needs about 30 a second.',
        ),
    });
    socket.on('message', (data, from) => {
      if (limit.admits(from, this.time.nowMs())) receive(data, from);
    });
    // Unless exclusive, the workers of a cluster would share one socket, even on port 0.
    await this.#listening('UDP', address, port, socket.bind({ port, address, exclusive: true }));
    enlargeBuffers(socket);
    const own = socket.address();
    const send: UdpPort['send'] = (data, to) => {
      this.time.noteOutput();
      // A datagram can claim to come from port 0, to which nothing can be sent. On loopback, one from a socket that is
      // bound to a multicast group seems to come from this very socket.
      const isSelf = to.port === own.port && to.address === own.address;
      if (open && to.port > 0 && !isSelf) socket.send(data, to.port, to.address);
    };
    let mayMulticast: boolean | undefined;
    const sendToGroup: UdpPort['sendToGroup'] = (data, group) => {
      mayMulticast ??= open && this.#prepareMulticast(socket, group);
      if (mayMulticast) send(data, { address: group, port: own.port });
    };
    return { port: own.port, send, sendToGroup, close };
  }

  /** Listens on TCP, and resolves with the port number. */
  async tcp(port: number, accept: (connection: Connection) => void, options?: TcpOptions): Promise<number> {
    let opened = await this.openTcp(port, accept, options);
    if (options?.address === undefined) {
      this.#movers.add(async () => {
        opened.close();
        opened = await this.openTcp(opened.port, accept, options);
      });
    }
    return opened.port;
  }

  /** Like `tcp`, for a port that may close before the others do. */
  async openTcp(
    port: number,
    accept: (connection: Connection) => void,
    { address = this.host, link = faultFreeLink(), gate = this.gate }: TcpOptions = {},
  ): Promise<TcpPort> {
    const connections = new Set<Connection>();
    // Some clients look for a video header only at the start of a read, so writes must not be joined.
    const server = createServer({ noDelay: true }, (socket) => {
      const connection = new Connection(socket, link, this.time);
      if (link.resets) return connection.reset();
      if (connections.size >= MAX_CONNECTIONS_PER_PORT) {
        const [oldest] = connections;
        connections.delete(oldest.destroy());
      }
      connections.add(connection);
      connection.on('close', () => connections.delete(connection));
      this.#serve(connection, gate, accept);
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

  /** Opens a TCP connection from the drone. Aborting `signal` gives up. */
  async connect(
    to: { address: string; port: number },
    { address = this.host, link = faultFreeLink(), signal }: Omit<TcpOptions, 'gate'> & { signal: AbortSignal },
  ): Promise<Connection> {
    const socket = connect({ host: to.address, port: to.port, localAddress: address, noDelay: true });
    try {
      await this.time.takeTime(0, once(socket, 'connect', { signal }));
      signal.throwIfAborted();
    } catch (error) {
      socket.on('error', () => {}).destroy();
      throw error;
    }
    const connection = new Connection(socket, link, this.time);
    this.#serve(connection, this.gate, () => {});
    return connection;
  }

  /** Listens on another address, with the same port numbers. Open connections stay on the old one. */
  async moveTo(host: string): Promise<void> {
    this.host = host;
    await Promise.all([...this.#movers].map((move) => move()));
  }

  applyGates(): void {
    for (const applyGate of this.#connections.values()) applyGate();
  }

  /** The TCP connections that are open. */
  get connections(): Connection[] {
    return [...this.#connections.keys()];
  }

  /** Resets every open TCP connection, and keeps listening. */
  resetConnections(): void {
    for (const connection of this.#connections.keys()) connection.reset();
  }

  /** Moves the bytes that faults have delayed, if they are due. */
  pump(): void {
    for (const connection of this.#connections.keys()) connection.pump();
  }

  async close(): Promise<void> {
    const closers = [...this.#closers];
    this.#closers.clear();
    await Promise.all(closers.map((close) => close()));
    for (const connection of this.#connections.keys()) connection.destroy();
  }

  /**
   * The kernel has answered the client's SYN already, so the nearest thing to silence is to leave the connection unserved.
   * It is served once the gate opens, as a real client's repeated SYN would then be.
   */
  #serve(connection: Connection, gate: Gate, accept: (connection: Connection) => void): void {
    let isAccepted = false;
    const applyGate = (): void => {
      const isAdmitted = gate(connection.remoteAddress ?? '');
      connection.setBlocked(!isAdmitted);
      if (isAccepted || !isAdmitted) return;
      isAccepted = true;
      accept(connection);
    };
    this.#connections.set(connection, applyGate);
    connection.on('close', () => this.#connections.delete(connection));
    applyGate();
  }

  /** Returns whether multicast can be sent. Without a chosen interface it would take the machine's default route. */
  #prepareMulticast(socket: UdpSocket, group: string): boolean {
    const { address } = socket.address();
    try {
      socket.setMulticastInterface(address);
      // A client joins the group on its Wi-Fi interface. It hears the group on loopback only if somebody has joined there.
      if (address.startsWith('127.')) socket.addMembership(group, address);
      return true;
    } catch (error) {
      const reason = (error as Error).message;
      this.#owner?.notice(
        `Multicast cannot be sent from ${address} (${reason}). Use ardrone-emulator exec, or unicast.`,
      );
      return false;
    }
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
