// Reads the columns of a trace.
import { Euler, Quaternion, Vector3 } from 'three';
import type { Pose, Vector } from '../../../physics/geometry.ts';
import { clamp, RAD_PER_DEG } from '../../../physics/maths.ts';
import { memoised } from '../../../physics/memoised.ts';
import { BODY } from '../../../physics/parameters.ts';
import type { DroneTrace, FlightTrace } from '../../trace/page-data.ts';
import { Path } from '../../viewer/path.ts';
import type { DroneLook } from '../../viewer/view-feed.ts';

export const sampleCountOf = ({ drones }: FlightTrace): number => drones[0]?.truth.xM.length ?? 0;

export const timeOfSample = ({ startMs, sampleMs }: FlightTrace, sample: number): number => startMs + sample * sampleMs;

/** Returns the index of the latest sample at this time, or of the nearest one if the time is outside the flight. */
export const sampleAt = (flight: FlightTrace, timeMs: number): number =>
  clamp(Math.floor((timeMs - flight.startMs) / flight.sampleMs), 0, sampleCountOf(flight) - 1);

export const feetAt = ({ truth }: DroneTrace, sample: number): Vector => ({
  x: truth.xM[sample],
  y: truth.yM[sample],
  z: truth.zM[sample],
});

/** Returns the pose of the centre of mass. */
export function poseAt(drone: DroneTrace, sample: number): Pose {
  const { rollDeg, pitchDeg, yawDeg } = drone.truth;
  const [x, y, z] = [rollDeg[sample], -pitchDeg[sample], -yawDeg[sample]].map((angle) => angle * RAD_PER_DEG);
  const rotation = new Quaternion().setFromEuler(new Euler(x, y, z, 'ZYX'));
  const position = new Vector3(0, 0, BODY.centreAboveFeetM).applyQuaternion(rotation).add(feetAt(drone, sample));
  return { position, rotation };
}

export function lookAt(drone: DroneTrace, sample: number): DroneLook {
  const { hull, motor1, motor2, motor3, motor4, led1, led2, led3, led4 } = drone.truth;
  return {
    pose: poseAt(drone, sample),
    hull: hull[sample],
    motors: [motor1, motor2, motor3, motor4].map((column) => column[sample]),
    leds: [led1, led2, led3, led4].map((column) => column[sample]),
  };
}

/** Returns the path of each drone of a flight, which is worked out when it is first asked for. */
const pathsOf = memoised((flight: FlightTrace) =>
  memoised((drone: DroneTrace) => {
    const path = new Path();
    for (let sample = 0; sample < sampleCountOf(flight); sample++) {
      const feet = feetAt(drone, sample);
      path.add(timeOfSample(flight, sample), { ...feet, z: feet.z + BODY.centreAboveFeetM });
    }
    return path;
  }),
);

export const pathOf = (flight: FlightTrace, drone: number): Path => pathsOf(flight)(flight.drones[drone]);
