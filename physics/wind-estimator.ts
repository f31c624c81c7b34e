import { Quaternion, Vec3 } from 'cannon-es';
import { clampAbs, lagShare, STEP_S } from './maths.ts';
import { BODY, DRAG, ESTIMATOR, GRAVITY_MPS2, SENSORS } from './parameters.ts';

const WIND_SHARE = lagShare(ESTIMATOR.windS, SENSORS.flow.periodSteps * STEP_S);
/** Limits the airspeed error, so that a collision is not mistaken for drag. */
const MAX_ERROR_MPS = 5;

const toBody = new Quaternion();
const airspeed = new Vec3();

/** Deceleration per unit of airspeed in the plane of the rotors. Rotor speed goes with the square root of lift. */
const dragPerS = (airspeedMps: number, liftMps2: number): number =>
  DRAG.rotorPerS * Math.sqrt(liftMps2 / GRAVITY_MPS2) + (DRAG.bodyNPerMps2 / BODY.massKg) * airspeedMps;

/**
 * Estimates the wind from drag. Thrust acts along the body's z axis, so in flight the x and y accelerometers measure
 * only drag, which gives the airspeed. Airspeed and a known ground speed give the wind; airspeed and a known wind give
 * the ground speed.
 */
export class WindEstimator {
  /** While this is false, the air is assumed to be still. */
  enabled = false;
  /** The air's velocity along the world's x and y. */
  readonly velocityMps = new Vec3();
  /** The airspeed that drag shows, minus the airspeed that the estimates imply, along the world's axes. */
  readonly airspeedErrorMps = new Vec3();

  get speedMps(): number {
    return this.velocityMps.length();
  }

  /** The horizontal acceleration that this wind gives a hovering drone, per m/s of wind. */
  get hoverDragPerS(): number {
    return dragPerS(this.speedMps, GRAVITY_MPS2);
  }

  /** Updates `airspeedErrorMps`. `accelMps2` is the sensor's reading, and `groundMps` is along the world's axes. */
  compare(accelMps2: Vec3, rotation: Quaternion, groundMps: Vec3, liftMps2: number): void {
    const error = this.airspeedErrorMps;
    groundMps.vsub(this.velocityMps, airspeed);
    rotation.conjugate(toBody).vmult(airspeed, airspeed);
    const perS = dragPerS(airspeed.length(), liftMps2);
    error.x = clampAbs(-accelMps2.x / perS - airspeed.x, MAX_ERROR_MPS);
    error.y = clampAbs(accelMps2.y / perS - airspeed.y, MAX_ERROR_MPS);
    error.z = 0;
    rotation.vmult(error, error);
  }

  /** Moves the wind estimate so as to reduce the error that `compare` last found. */
  learn(): void {
    this.velocityMps.x -= this.airspeedErrorMps.x * WIND_SHARE;
    this.velocityMps.y -= this.airspeedErrorMps.y * WIND_SHARE;
  }

  forget(): void {
    this.velocityMps.setZero();
  }
}
