import type { Hull } from '../../physics/parameters.ts';
import type { Quadrotor } from '../../physics/quadrotor.ts';
import type { AtCommand } from '../../protocol/at/commands.ts';
import type { Delivery } from '../../protocol/wake-up.ts';
import type { Location } from '../../scenarios/world-model/location.ts';
import type { CameraRig } from '../optics/camera-rig.ts';
import type { ConfigStore } from './config/store.ts';
import type { FileTree } from './file-tree.ts';
import type { Journal } from './journal.ts';
import type { MediaFiles } from './media-files.ts';
import type { Profile } from './profiles.ts';
import type { Wifi } from './wifi.ts';

export interface Peer {
  address: string;
  port: number;
  /** @internal The sender's MAC address, where it is known to be that of the drone's owner. */
  mac?: string;
}

/** A client that has woken a stream. It gets the stream by unicast, unless `delivery` says otherwise. */
export interface Subscriber extends Peer {
  delivery?: Delivery;
}

export interface Clock {
  readonly nowMs: number;
  /**
   * The time as the client experiences it, which falls behind `nowMs` when the simulation runs faster than real time.
   * Time-outs that wait for the client use this clock.
   */
  readonly clientMs: number;
}

/** The faults that the firmware itself implements. Other faults reach it through the physics or the UDP link. */
export interface BoardImpairments {
  poweredOff: boolean;
  softwareFault: boolean;
  /** The room that the key had before any recording. It is undefined while no key is plugged in. */
  usbKey: { freeKilobytes: number } | undefined;
  gpsUnplugged: boolean;
  /** `setBits` and `clearBits` force bits of the navdata state word on and off. */
  setBits: number;
  clearBits: number;
  withholdsAck: boolean;
  /** How far the reported heading will jump at lift-off. */
  headingJumpRad: number;
  clockOffsetsMs: { navdata: number; video: number };
  /** How much video the link can carry to the client. */
  videoLinkKbitPerS: number;
}

/** What a drone keeps when its power is off: the configuration and the files. */
export type Flash = Pick<Board, 'config' | 'media' | 'update' | 'system'>;

/** What the shell shows on one telnet connection. With `isLast`, it has ended. */
export interface TerminalOutput {
  session: number;
  text: string;
  isLast: boolean;
}

/**
 * The hardware and services that the firmware uses. The board survives a reboot, whereas the firmware is created anew.
 */
export interface Board {
  readonly profile: Profile;
  readonly clock: Clock;
  readonly quadrotor: Quadrotor;
  /** Where on Earth the world's origin is. */
  readonly location: Location;
  /** The hull that is physically fitted. If it is undefined, the hull is the one that the configuration names. */
  readonly fittedHull: Hull | undefined;
  readonly cameras: Pick<CameraRig, 'detectTags'>;
  readonly config: ConfigStore;
  /** The files that FTP port 21 serves. */
  readonly media: MediaFiles;
  /** The files that FTP port 5551 serves. */
  readonly update: FileTree;
  /** The files that only the shell reaches. It is empty until the shell is first used. */
  readonly system: FileTree;
  readonly wifi: Wifi;
  readonly impairments: Readonly<BoardImpairments>;
  readonly journal: Journal;
  /** Sends a UDP datagram. `port` is the drone's source port. */
  sendDatagram(port: number, data: Uint8Array, to: Subscriber): void;
  /** Writes to the TCP control port. */
  sendReply(data: Uint8Array): void;
  sendToTerminal(output: TerminalOutput): void;
  /**
   * Requests a JPEG of what the front camera sees now. `store` is called later, or never if nothing renders pictures.
   */
  takePicture(store: (jpeg: Uint8Array) => void): void;
  /** Is called for each command that passes the sequence check, with its text as it was sent. */
  onCommandAccepted(command: AtCommand, line: string): void;
}
