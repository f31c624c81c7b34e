import type { Drone } from '../core/drone.ts';
import type { Connection } from '../network/connection.ts';
import type { Listeners } from '../network/listeners.ts';
import type { DroneVideo } from '../video/drone-video.ts';
/** What the module of a service gets to work with. */
export interface ServiceContext {
  drone: Drone;
  /** Takes the connections to the video ports of an AR.Drone 2.0. */
  tcpVideo: DroneVideo['tcp'];
  /** Resolves when every picture that the userbox has asked for is among the drone's files. */
  mediaSettled(): Promise<void>;
  /** Tells the user of a problem, once however many drones have it. */
  notice(message: string): void;
}

/** The port of one service, which is yet to be opened. Both ways to open it resolve with the port number that it got. */
export interface ServicePort {
  /** The number that it will ask for, with the port offset added. It is 0 for a free one. */
  wanted: number;
  /** Listens on TCP. The connections suffer the link faults, and their number is limited. */
  serveTcp(accept: (connection: Connection) => void): Promise<number>;
  /** Listens on UDP. Datagrams go through the link faults to `Firmware.receive`, and the firmware's are sent from here. */
  serveFirmware(): Promise<number>;
  /** For a service that needs further sockets. */
  listeners: Listeners;
}

/** Opens a service. It resolves with the port number, or with nothing if the drone has to do without the service. */
export type OpenService = (port: ServicePort, context: ServiceContext) => Promise<number | undefined>;
