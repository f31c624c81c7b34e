import { Vec3 } from 'cannon-es';
import { STEP_S } from './maths.ts';
import type { Sensors } from './sensors.ts';

const STEADY_S = 1;
const STEADY_MPS2 = 0.5;
const STEADY_RAD_PER_S = 0.02;

/** Detects that the drone lies still. It looks for readings that do not change, so it works however biased they are. */
export class StillnessDetector {
  private readonly accelMps2 = new Vec3();
  private readonly gyroRadPerS = new Vec3();
  private steadyS = 0;

  step({ accelMps2, gyroRadPerS }: Sensors, motorsOff: boolean): boolean {
    const steady =
      motorsOff &&
      accelMps2.distanceSquared(this.accelMps2) < STEADY_MPS2 ** 2 &&
      gyroRadPerS.distanceSquared(this.gyroRadPerS) < STEADY_RAD_PER_S ** 2;
    this.steadyS = steady ? this.steadyS + STEP_S : 0;
    if (motorsOff && !steady) {
      this.accelMps2.copy(accelMps2);
      this.gyroRadPerS.copy(gyroRadPerS);
    }
    return this.steadyS >= STEADY_S;
  }
}
