import type { RemoteInfo } from 'node:dgram';
import { once } from 'node:events';
import { type AddressInfo, connect, createServer } from 'node:net';
import type { TimeSource } from '../time/time-source.ts';
import { wallClock } from '../time/time-source.ts';
import { Connection } from './connection.ts';
import { faultFreeLink, type TcpLink } from './tcp-link.ts';
import { BoundUdpPort, type SocketOwner } from './udp-port.ts';
import { whenListening } from './when-listening.ts';

/** Clients hold one or two connections to a port. Past this, the oldest is closed to make room. */
const MAX_CONNECTIONS_PER_PORT = 64;
const NO_OWNER: SocketOwner = { time: wallClock, simulatedMs: () => 0, notice: () => {} };

/** Whether traffic from this address reaches the drone now. Other traffic gets no answer at all. */
export type Gate = (address: string) => boolean;

export type UdpPort = Pick<BoundUdpPort, 'port' | 'send' | 'sendToGroup'>;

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

/** The sockets of one drone on one address, which close together. */
export class Listeners {
  /** Only `moveTo` changes it. */
  host: string;
  readonly time: TimeSource;
  /** Decides which TCP connections are served. Call `applyGates` when its answers may have changed. */
  gate: Gate = () => true;
  readonly #owner: SocketOwner;
  readonly #closers = new Set<() => Promise<unknown>>();
  /** Each function opens a port anew on `host`. */
  readonly #movers = new Set<() => Promise<void>>();
  /** Each open connection, with the function that asks its gate again. */
  readonly #connections = new Map<Connection, () => void>();

  constructor(host: string, owner: SocketOwner = NO_OWNER) {
    this.host = host;
    this.time = owner.time;
    this.#owner = owner;
  }

  async udp(
    port: number,
    receive: (data: Buffer, from: RemoteInfo) => void,
    { address, shared = false }: UdpOptions = {},
  ): Promise<UdpPort> {
    let bound = new BoundUdpPort(this.#owner, receive, shared);
    this.#closers.add(() => bound.close());
    await bound.bind(address ?? this.host, port);
    const ownPort = bound.port;
    if (address === undefined) {
      this.#movers.add(async () => {
        const closed = bound.close();
        bound = new BoundUdpPort(this.#owner, receive, shared);
        await Promise.all([closed, bound.bind(this.host, ownPort)]);
      });
    }
    return {
      port: ownPort,
      send: (data, to) => bound.send(data, to),
      sendToGroup: (data, group) => bound.sendToGroup(data, group),
    };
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
    const listening = whenListening('TCP', address, port, server).then(() => (server.address() as AddressInfo).port);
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
    this.#movers.clear();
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
}
