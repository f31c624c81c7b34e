import type { Hull } from '../../physics/parameters.ts';
import type { Quadrotor } from '../../physics/quadrotor.ts';
import type { AtCommand } from '../../protocol/at/commands.ts';
import type { CameraRig } from '../optics/camera-rig.ts';
import type { ConfigStore } from './config/store.ts';
import type { FileTree } from './file-tree.ts';
import type { Journal } from './journal.ts';
import type { Profile } from './profiles.ts';

export interface Peer {
  address: string;
  port: number;
}

export interface Clock {
  readonly nowMs: number;
  /** The client's own clock, which falls behind when the simulation runs fast. Time-outs on the client go by it. */
  readonly clientMs: number;
}

/** The faults that the firmware itself must act out. Others reach it through the airframe or the radio. */
export interface BoardImpairments {
  poweredOff: boolean;
  softwareFault: boolean;
  usbKey: boolean;
  /** Masks of the state word. */
  setBits: number;
  clearBits: number;
  withholdsAck: boolean;
  clockOffsetMs: number;
}

/** What a drone keeps when its power is off: the configuration, and the files that FTP port 21 serves. */
export type Flash = Pick<Board, 'config' | 'media'>;

/** What the firmware runs on. It outlives the firmware, which starts afresh at each boot. */
export interface Board {
  readonly profile: Profile;
  readonly clock: Clock;
  readonly quadrotor: Quadrotor;
  /** The hull that is on, whatever the configuration says. Without it, the configuration is right. */
  readonly fittedHull: Hull | undefined;
  readonly cameras: Pick<CameraRig, 'sightTags'>;
  readonly config: ConfigStore;
  /** The files that FTP port 21 serves. With `config`, this is the flash. */
  readonly media: FileTree;
  readonly impairments: Readonly<BoardImpairments>;
  readonly journal: Journal;
  /** `port` is the drone's own. */
  sendDatagram(port: number, data: Uint8Array, to: Peer): void;
  /** Writes to the TCP control port. */
  sendReply(data: Uint8Array): void;
  /** Asks for a JPEG of what the front camera sees now. `store` runs later, or never where nothing draws pictures. */
  takePicture(store: (jpeg: Uint8Array) => void): void;
  /** Told of each command that passes the sequence check. */
  accepted(command: AtCommand): void;
}
