import type { BindOptions, RemoteInfo } from 'node:dgram';
import { EventEmitter } from 'node:events';
import type { AddressInfo } from 'node:net';
import { type OptionRules, resolveOptions } from '../../scenarios/support/resolve-options.ts';
import type { Drone } from '../core/drone.ts';
import type { Simulation } from '../core/simulation.ts';
import { checkSimulation, followTimers } from './timers.ts';

export interface MemorySocketOptions {
  /** The number of the drone that the socket talks to, starting at 1. */
  drone?: number;
  /** With `false`, the timers do not advance the simulation, and you advance it yourself. */
  followTimers?: boolean;
}

interface MemorySocketEvents {
  message: [Buffer, RemoteInfo];
  listening: [];
  connect: [];
  close: [];
  error: [Error];
}

type Chunk = string | NodeJS.ArrayBufferView;
type Message = Chunk | readonly Chunk[];
type SendCallback = (error: Error | null, bytes: number) => void;

const LOOPBACK = '127.0.0.1';
const FIRST_FREE_PORT = 49_152;

const boundSockets = new WeakMap<Drone, Map<number, MemorySocket>>();

/** Builds an error with the `code` that `dgram` uses for the same mistake. */
const dgramError = (code: string, message: string): Error => Object.assign(new Error(message), { code });

/** Runs `work` in a microtask. `process.nextTick` is not used, because some fake timers replace it. */
const defer = (work: () => void): void => void Promise.resolve().then(work);

/** Takes the callback off the end of a list of arguments. */
const popCallback = <Callback>(args: unknown[]): Callback | undefined =>
  typeof args.at(-1) === 'function' ? (args.pop() as Callback) : undefined;

function bytesOf(message: Message): Buffer {
  if (Array.isArray(message)) return Buffer.concat(message.map(bytesOf));
  if (typeof message === 'string') return Buffer.from(message);
  if (ArrayBuffer.isView(message)) return Buffer.from(message.buffer, message.byteOffset, message.byteLength);
  throw dgramError(
    'ERR_INVALID_ARG_TYPE',
    'A datagram cannot be made of this. Send a string, bytes or a list of them.',
  );
}

function checkPort(port: unknown, lowest: number): number {
  const number = Number(port);
  if (Number.isInteger(number) && number >= lowest && number <= 65_535) return number;
  throw dgramError('ERR_SOCKET_BAD_PORT', `The port cannot be ${port}. Use a number from ${lowest} to 65535.`);
}

/**
 * An in-memory replacement for a `dgram.Socket`. Every datagram goes to the same drone, whatever its destination
 * address. The port numbers are those of a real drone.
 */
export class MemorySocket extends EventEmitter<MemorySocketEvents> {
  readonly #drone: Drone;
  readonly #bound: Map<number, MemorySocket>;
  /** The socket's own address, and the multicast groups that it has joined. */
  readonly #addresses = new Set([LOOPBACK]);
  #port: number | undefined;
  #connectedPort: number | undefined;
  /** The address that the client last sent to. Replies appear to come from it. */
  #droneAddress = LOOPBACK;
  #closed = false;

  /** @internal */
  constructor(drone: Drone) {
    super();
    this.#drone = drone;
    this.#bound = boundSockets.get(drone) ?? MemorySocket.#listenTo(drone);
  }

  static #listenTo(drone: Drone): Map<number, MemorySocket> {
    const bound = new Map<number, MemorySocket>();
    boundSockets.set(drone, bound);
    drone.on('datagram', ({ port, data, to }) => {
      const socket = bound.get(to.port);
      if (!socket) return;
      if (!socket.#addresses.has(to.address) || (socket.#connectedPort ?? port) !== port) return;
      // The data is copied, because a client may modify the buffer that it receives.
      socket.emit('message', Buffer.from(data), {
        address: socket.#droneAddress,
        family: 'IPv4',
        port,
        size: data.length,
      });
    });
    return bound;
  }

  bind(port?: number, address?: string, callback?: () => void): this;
  bind(portOrOptions: number | BindOptions, callback?: () => void): this;
  bind(callback: () => void): this;
  bind(...args: unknown[]): this {
    this.#checkOpen();
    if (this.#port !== undefined) throw dgramError('ERR_SOCKET_ALREADY_BOUND', 'The socket is already bound.');
    const callback = popCallback<() => void>(args);
    const [first] = args;
    let port = checkPort((typeof first === 'object' ? (first as BindOptions | null)?.port : first) ?? 0, 0);
    if (this.#bound.has(port)) {
      defer(() => this.emit('error', dgramError('EADDRINUSE', `Another socket of this drone has port ${port}.`)));
      return this;
    }
    if (port === 0) for (port = FIRST_FREE_PORT; this.#bound.has(port); ) port++;
    this.#port = port;
    this.#bound.set(port, this);
    if (callback) this.once('listening', callback);
    defer(() => this.#closed || this.emit('listening'));
    return this;
  }

  connect(port: number, address?: string, callback?: () => void): void;
  connect(port: number, callback: () => void): void;
  connect(...args: unknown[]): void {
    const callback = popCallback<() => void>(args);
    this.#connectedPort = checkPort(args[0], 1);
    this.#prepareToSend(args[1]);
    if (callback) this.once('connect', callback);
    defer(() => this.#closed || this.emit('connect'));
  }

  disconnect(): void {
    this.#connectedPort = undefined;
  }

  send(message: Message, port?: number, address?: string, callback?: SendCallback): void;
  send(message: Message, port: number, callback: SendCallback): void;
  send(message: Message, callback: SendCallback): void;
  send(message: Chunk, offset: number, length: number, port?: number, address?: string, callback?: SendCallback): void;
  send(message: Chunk, offset: number, length: number, port: number, callback: SendCallback): void;
  send(message: Chunk, offset: number, length: number, callback: SendCallback): void;
  send(message: Message, ...args: unknown[]): void {
    const callback = popCallback<SendCallback>(args);
    let data = bytesOf(message);
    if (typeof args[1] === 'number') {
      const [offset, length] = args.splice(0, 2) as number[];
      if (offset + length > data.length) {
        throw dgramError('ERR_BUFFER_OUT_OF_BOUNDS', `The message has ${data.length} bytes, not ${offset + length}.`);
      }
      data = data.subarray(offset, offset + length);
    }
    const port = this.#connectedPort ?? checkPort(args[0], 1);
    this.#prepareToSend(args[1]);
    this.#drone.receive(port, data, { address: LOOPBACK, port: this.#port as number });
    if (callback) defer(() => callback(null, data.length));
  }

  address(): AddressInfo {
    this.#checkOpen();
    if (this.#port === undefined) throw dgramError('EBADF', 'The socket has no address until it binds or sends.');
    return { address: LOOPBACK, family: 'IPv4', port: this.#port };
  }

  /**
   * Unlike a real socket, this one may be closed twice: the ar-drone client shares it between two objects that both
   * close it.
   */
  close(callback?: () => void): this {
    if (callback) defer(callback);
    if (this.#closed) return this;
    this.#closed = true;
    if (this.#port !== undefined) this.#bound.delete(this.#port);
    defer(() => this.emit('close'));
    return this;
  }

  // These do nothing, because there is no operating system socket and no network.
  readonly ref = (): this => this;
  readonly unref = (): this => this;
  readonly setBroadcast = (_flag: boolean): void => {};
  readonly setRecvBufferSize = (_bytes: number): void => {};
  readonly setSendBufferSize = (_bytes: number): void => {};

  readonly addMembership = (group: string, _from?: string): void => void this.#addresses.add(group);
  readonly dropMembership = (group: string, _from?: string): void => void this.#addresses.delete(group);

  #prepareToSend(address: unknown): void {
    this.#checkOpen();
    if (this.#port === undefined) this.bind();
    if (typeof address === 'string' && address !== '') this.#droneAddress = address;
  }

  #checkOpen(): void {
    if (this.#closed) throw dgramError('ERR_SOCKET_DGRAM_NOT_RUNNING', 'The socket has been closed.');
  }
}

/**
 * Creates a socket for a real client, as in `arDrone.createClient({ socket })`. It also calls `followTimers`, so that
 * the client and the drone share one clock. Install fake timers first.
 */
export function createMemorySocket(simulation: Simulation, options: MemorySocketOptions = {}): MemorySocket {
  checkSimulation(simulation, 'createMemorySocket');
  const { drones } = simulation;
  const settings = resolveOptions(options, {
    drone: {
      fallback: 1,
      accepts: (value) => drones.some(({ number }) => number === value),
      wanted: drones.length === 1 ? '1, or give the simulation more drones' : `a number from 1 to ${drones.length}`,
    },
    followTimers: { fallback: true, accepts: (value) => typeof value === 'boolean', wanted: 'true or false' },
  } satisfies OptionRules<MemorySocketOptions>);
  if (settings.followTimers) followTimers(simulation);
  return new MemorySocket(drones[settings.drone - 1]);
}
