import type { Location } from '../../../scenarios/world-model/location.ts';
import type { Detection } from '../detection.ts';
import type { UsbStatus } from '../usb-recorder.ts';

/** The parts of the firmware's state that navdata reports. */
export interface FirmwareStatus {
  readonly stateWord: number;
  readonly controlState: number;
  /** The time since the last boot. */
  readonly uptimeMs: number;
  /** The time that navdata reports. It is the uptime, unless a `clockOffset` fault shifts it. */
  readonly clockMs: number;
  /** The number of the camera's latest frame. */
  readonly frameNumber: number;
  /** The bitrate of an AR.Drone 2.0's live stream. */
  readonly liveKbitPerS: number;
  /** This is undefined while no USB key is plugged in. */
  readonly usb: UsbStatus | undefined;
  /** The sequence number of the last accepted command. */
  readonly commandSequence: number;
  readonly detections: readonly Detection[];
  /** This is undefined while no GPS receiver is plugged in. */
  readonly gps: { origin: Location; hasArrived: boolean } | undefined;
}
