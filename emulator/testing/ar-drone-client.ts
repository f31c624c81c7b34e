// The ar-drone package has no way to stop a client, so this file uses the private fields of its last release, 0.3.3.
import type { ChildProcess } from 'node:child_process';
import type { Socket as UdpSocket } from 'node:dgram';
import type { EventEmitter } from 'node:events';
import type { Socket } from 'node:net';
import { formatInline } from '../../scenarios/support/text.ts';
import { UsageError } from '../../scenarios/support/usage-error.ts';
import { Emulator } from '../live/emulator.ts';

/** What `require('ar-drone')` gives. The package is passed in, so that the client is of the version that you use. */
export interface ArDronePackage<Client> {
  createClient(options: object): Client;
}

export interface ArDroneClientOptions {
  /** The number of the drone to fly, where the emulator has several. The default is 1. */
  drone?: number;
  /** Any other option, such as `frameRate`, goes to `arDrone.createClient`. */
  [option: string]: unknown;
}

type Timer = NodeJS.Timeout | undefined;

interface PrivateClient {
  after(durationMs: number, step: () => void): PrivateClient;
  _afterOffset: number;
  _interval: Timer;
  _udpControl: { _socket: UdpSocket; _blocked: { ackTimer: Timer; ctrlTimer: Timer } };
  _udpNavdatasStream: { _socket: UdpSocket; _timer: Timer };
  _tcpVideoStream: { connect(): void; _socket: Socket } | null;
  _pngStream: (EventEmitter & { _ffmpeg?: ChildProcess }) | null;
}

type UdpClass = new (options: object) => unknown;

const stoppedClients = new WeakSet<object>();
const scheduledSteps = new WeakMap<object, Timer[]>();

/**
 * Creates an ar-drone client for an emulator, with the right address and ports. It is stopped when the emulator is
 * closed, so it cannot disturb the next test or keep the process alive.
 */
export function createArDroneClient<Client>(
  arDrone: ArDronePackage<Client>,
  emulator: Emulator,
  { drone = 1, ...options }: ArDroneClientOptions = {},
): Client {
  const { UdpControl, UdpNavdataStream } = Object(arDrone) as Record<string, UdpClass | undefined>;
  if (!UdpControl || !UdpNavdataStream) {
    throw new UsageError(
      "createArDroneClient needs the ar-drone package first, as in createArDroneClient(require('ar-drone'), emulator).",
    );
  }
  if (!(emulator instanceof Emulator)) {
    throw new UsageError(
      'createArDroneClient needs an emulator. Await startEmulator() and give its result. For a simulation, use createMemorySocket.',
    );
  }
  if (emulator.isClosing) throw new UsageError('The emulator has been closed, so no client can fly it. Start another.');
  const endpoint = emulator.endpoints[drone - 1];
  if (!endpoint) {
    throw new UsageError(
      `There is no drone ${formatInline(drone)}. Give a number from 1 to ${emulator.endpoints.length}, or start more drones.`,
    );
  }

  const { host: ip, ports } = endpoint;
  // The client would use its one `port` option for all three connections.
  const client = arDrone.createClient({
    udpControl: new UdpControl({ ...options, ip, port: ports.at }),
    udpNavdataStream: new UdpNavdataStream({ ...options, ip, port: ports.navdata }),
    ...options,
    ip,
    port: ports.video,
  });
  makeStepsCancellable(client as PrivateClient);
  emulator.beforeClose(() => stopArDroneClient(client as object));
  return client;
}

/**
 * Stops an ar-drone client's timers, sockets and ffmpeg, and sends nothing more. Use it for a client that your own code
 * has created. It is safe to call more than once.
 */
export function stopArDroneClient(arDroneClient: object): void {
  if (!('_udpControl' in Object(arDroneClient))) {
    throw new UsageError('stopArDroneClient needs an ar-drone client. Give it what arDrone.createClient returns.');
  }
  if (stoppedClients.has(arDroneClient)) return;
  stoppedClients.add(arDroneClient);
  const client = arDroneClient as PrivateClient;
  const { _udpControl: control, _udpNavdatasStream: navdata, _tcpVideoStream: video, _pngStream: pictures } = client;

  const { ackTimer, ctrlTimer } = control._blocked;
  for (const timer of [client._interval, ctrlTimer]) clearInterval(timer);
  for (const timer of [navdata._timer, ackTimer, ...(scheduledSteps.get(client) ?? [])]) clearTimeout(timer);
  // The client may be stopped from one of its navdata events, after which it would set this timer again.
  Object.assign(navdata, { _setTimeout() {} });
  // Both use the same socket if the client was given one.
  for (const socket of new Set([control._socket, navdata._socket])) socket.close();
  if (video) {
    // The client does not keep the timer of a reconnection, so that cannot be cancelled.
    video.connect = () => {};
    video._socket.removeAllListeners('data').destroy();
  }
  pictures?.removeAllListeners('data');
  pictures?._ffmpeg?.removeAllListeners('exit').kill('SIGKILL');
}

/** Replaces `client.after`, which does not keep its timers, with one that does. */
function makeStepsCancellable(client: PrivateClient): void {
  const timers: Timer[] = [];
  scheduledSteps.set(client, timers);
  client.after = (durationMs, step) => {
    client._afterOffset += durationMs;
    if (!stoppedClients.has(client)) timers.push(setTimeout(() => step.call(client), client._afterOffset));
    return client;
  };
}
