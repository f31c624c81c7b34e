import type { Random } from '../../physics/random.ts';
import { PORTS } from '../../protocol/ports.ts';
import type { UntimedEvent } from '../../scenarios/vocabulary/events.ts';
import type { FindingCode } from '../../scenarios/vocabulary/findings.ts';
import type { ActiveFaults } from '../faults/fault-list.ts';
import type { Board, Clock, Flash, Peer } from '../firmware/board.ts';
import type { Pairing } from '../firmware/pairing.ts';
import type { PowerCycle } from '../firmware/power-cycle.ts';
import type { Profile } from '../firmware/profiles.ts';
import type { UsbRecording } from '../firmware/usb-recorder.ts';
import type { Wifi } from '../firmware/wifi.ts';
import type { CameraRig } from '../optics/camera-rig.ts';
import { type FrameRequest, frameRequestOf } from './frame-request.ts';
import type { ShellAccess } from './shell-access.ts';

/** What sockets, video and recordings may use of a drone, beyond its public interface. */
export interface DroneIo {
  readonly profile: Profile;
  readonly clock: Clock;
  readonly flash: Flash;
  readonly faults: ActiveFaults;
  readonly pairing: Pairing;
  readonly wifi: Wifi;
  readonly shell: ShellAccess;
  /** It is false while the power is off, and while the shell has killed the firmware. */
  isFirmwareRunning(): boolean;
  report(event: UntimedEvent): void;
  /** Findings with the same code and `subject` are counted as one. */
  addFinding(code: FindingCode, cause: string, subject?: string): void;
  /** Returns a random stream for work outside the ticks. Drawing from it does not change the flight. */
  randomStream(purpose: string): Random;
  readonly video: DroneVideoIo;
}

interface DroneVideoIo {
  /** The number of the camera's latest frame. */
  frameNumber(): number;
  /** Everything that is needed to draw and encode the latest frame. */
  frameRequest(): FrameRequest;
  /** The recording to the USB key that runs now, if there is one. */
  usbRecording(): UsbRecording | undefined;
  /** The client that has asked an AR.Drone 1.0 for video, if there is one. */
  subscriber(): Peer | undefined;
  /** Sends a video frame of an AR.Drone 1.0 through the link faults. */
  sendDatagram(data: Uint8Array, to: Peer): void;
}

/** `power` returns the current one, since each reset creates a new one. */
export function createDroneIo(
  board: Board & { cameras: CameraRig },
  power: () => PowerCycle,
  { faults, pairing, shell, randomStream }: Pick<DroneIo, 'faults' | 'shell' | 'pairing' | 'randomStream'>,
): DroneIo {
  const { profile, clock, config, media, update, system, wifi, journal } = board;
  const firmware = () => power().firmware;
  return {
    profile,
    clock,
    flash: { config, media, update, system },
    wifi,
    shell,
    isFirmwareRunning: () => power().isFirmwareRunning,
    faults,
    pairing,
    report: (event) => journal.report(event),
    addFinding: (code, cause, subject) => journal.addFinding(code, cause, subject),
    randomStream,
    video: {
      frameNumber: () => firmware().frameNumber,
      frameRequest: () => frameRequestOf(board, firmware()),
      usbRecording: () => firmware().usbRecorder.recording,
      subscriber: () => firmware().video.subscriber,
      sendDatagram: (data, to) => board.sendDatagram(PORTS.video, data, to),
    },
  };
}
