import type { Drone } from '../core/drone.ts';
import type { Connection } from '../network/connection.ts';
import type { Listeners } from '../network/listeners.ts';
import type { DroneVideo } from '../video/drone-video.ts';

/** What a service may use of the drone and the emulator. */
export interface ServiceContext {
  drone: Drone;
  /** Accepts connections to the video ports of an AR.Drone 2.0. */
  tcpVideo: DroneVideo['tcp'];
  /** Resolves when every userbox picture, and every USB recording that has ended, is among the drone's files. */
  mediaSettled(): Promise<void>;
  /** Reports a problem to the user. The same message from several drones is shown once. */
  notice(message: string): void;
}

/** A service's port before it is opened. `serveTcp` and `serveFirmware` open it, and resolve with its actual number. */
export interface ServicePort {
  /** The port number to bind, with the port offset added, or 0 for any free one. */
  requestedPort: number;
  /** Listens on TCP. The connections suffer the link faults, and their number is limited. */
  serveTcp(accept: (connection: Connection) => void): Promise<number>;
  /** Listens on UDP. Datagrams go through the link faults to `Firmware.receive`, and the firmware's are sent from here. */
  serveFirmware(port?: number): Promise<number>;
  /** Lets a service open further sockets. */
  listeners: Listeners;
}

/** Opens a service. Resolves with the port number, or with undefined if the drone runs without the service. */
export type OpenService = (port: ServicePort, context: ServiceContext) => Promise<number | undefined>;
