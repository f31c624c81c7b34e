import type { Board, Peer } from '../firmware/board.ts';
import type { Detection } from '../firmware/detection.ts';
import type { Firmware } from '../firmware/firmware.ts';
import type { CameraRig } from '../optics/camera-rig.ts';

/** A snapshot of a drone's internal state, for the dashboard and for recordings. It holds what `DroneState` leaves out. */
export interface Inspection {
  airborne: boolean;
  /** Changes whenever the firmware starts afresh, after a reboot or a reset. */
  bootId: object;
  navdataSubscriber: Peer | undefined;
  detections: readonly Detection[];
  appearance: ReturnType<CameraRig['appearance']>;
  stateWord: number;
  /** The sticks that the drone obeys. */
  sticks: Record<'roll' | 'pitch' | 'gaz' | 'yaw', number>;
  /** What the sticks ask for, and what the drone does. */
  response: Record<'rollRad' | 'pitchRad' | 'climbMps' | 'yawRadPerS', [wanted: number, actual: number]>;
}

export function inspectionOf({ quadrotor, cameras }: Board & { cameras: CameraRig }, firmware: Firmware): Inspection {
  const { autopilot, attitude, velocity, sensors } = quadrotor;
  const { sticks, limits, mode } = autopilot;
  const flies = mode === 'off' ? 0 : 1;
  const tiltRad = sticks.steer ? flies * limits.tiltRad : 0;
  return {
    airborne: firmware.flight.airborne,
    bootId: firmware,
    navdataSubscriber: firmware.link.subscriber,
    detections: firmware.detections,
    appearance: cameras.appearance(),
    stateWord: firmware.stateWord,
    sticks: {
      roll: sticks.steer ? sticks.roll : 0,
      pitch: sticks.steer ? sticks.pitch : 0,
      gaz: sticks.gaz,
      yaw: sticks.yaw,
    },
    response: {
      rollRad: [sticks.roll * tiltRad, attitude.rollRad],
      pitchRad: [sticks.pitch * tiltRad, attitude.pitchRad],
      climbMps: [flies * sticks.gaz * limits.climbMps, velocity.z],
      yawRadPerS: [flies * sticks.yaw * limits.yawRadPerS, sensors.gyroRadPerS.z],
    },
  };
}
