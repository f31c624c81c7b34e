import { Quaternion, Vec3 } from 'cannon-es';
import { Compass } from './compass.ts';
import type { Attitude } from './geometry.ts';
import { HeightFilter } from './height-filter.ts';
import { lagShare, readAttitude, rotationOf, STEP_S, wrapAngle } from './maths.ts';
import { ESTIMATOR, GRAVITY_MPS2, ROTOR, SENSORS } from './parameters.ts';
import { liftMps2At } from './rotors.ts';
import type { Sensors } from './sensors.ts';
import { StillnessDetector } from './stillness.ts';
import { WindEstimator } from './wind-estimator.ts';

const FLOW_PERIOD_S = SENSORS.flow.periodSteps * STEP_S;
const MOTOR_LAG_SHARE = lagShare(ROTOR.lagS);
const CALIBRATION_SHARE = lagShare(ESTIMATOR.calibrationS);
const STILL_MPS2 = 0.5;
const STILL_RAD_PER_S = 0.15;
/** With less lift than this the rotors cannot be carrying the drone, even with the lighter hull. */
const WEAK_LIFT_MPS2 = 0.85 * GRAVITY_MPS2;
/** The horizontal acceleration that gravity appears to have when the estimated tilt is wrong by 9°. */
const TILT_ERROR_MPS2 = 1.5;
/** With less lift than this, rotor drag is too small to give the airspeed. */
const MIN_DRAG_LIFT_MPS2 = 0.5 * GRAVITY_MPS2;
/** Beyond a tilt of 60°, yaw stops being a heading: it jumps by half a turn as the nose passes the vertical. */
const MIN_TILT_COSINE = 0.5;
const ALL_AXES = new Vec3(1, 1, 1);

const vector = new Vec3();
const spin = new Vec3();

/**
 * Estimates the drone's state from its sensors and motor commands alone. In flight an accelerometer measures thrust and
 * drag but not gravity, so tilt is corrected by comparing the integrated speed with the bottom camera's optical flow.
 */
export class Estimator {
  /** Tilt is counted from the last flat trim, and yaw from magnetic north. */
  readonly attitude: Attitude = { rollRad: 0, pitchRad: 0, yawRad: 0 };
  unwrappedYawRad = 0;
  /** The unwrapped heading from the compass alone and from the gyro alone. The gyro's counts from power-up. */
  compassYawRad = 0;
  gyroYawRad = 0;
  /** The height of the feet above the surface that the drone last stood on. */
  altitudeM = 0;
  climbMps = 0;
  upMps2 = 0;
  forwardMps = 0;
  rightMps = 0;
  readonly trim = { rollRad: 0, pitchRad: 0 };
  /** The bias and the rate use the gyro's axes: x forward, y right, z down. */
  readonly gyroBiasRadPerS = new Vec3();
  readonly rateRadPerS = new Vec3();
  /** The dead-reckoned position along the world's x and y, from where the drone last stood. */
  readonly position = new Vec3();
  /** The level unit vector along the heading. */
  readonly heading = new Vec3(1, 0, 0);
  /** Upward acceleration that the rotors do not explain, such as the push of the ground. */
  supportMps2 = 0;
  /** How long the optical flow has been lost. */
  flowLostS = 0;
  readonly height: HeightFilter;
  readonly compass = new Compass();
  readonly wind = new WindEstimator();

  private readonly sensors: Sensors;
  private readonly rotation = new Quaternion();
  private readonly velocity = new Vec3();
  /** The attitude correction, about the world's axes. Each component lasts until its sensor's next reading. */
  private readonly correctionRadPerS = new Vec3();
  private readonly stillness = new StillnessDetector();
  private liftMps2 = 0;
  private standing = false;
  /** The unwrapped yaw when the drone was last upright, plus its turn about the vertical since then. */
  private uprightYawRad = 0;

  constructor(sensors: Sensors) {
    this.sensors = sensors;
    this.height = new HeightFilter(sensors);
  }

  get nearSurface(): boolean {
    return this.height.nearSurface;
  }

  /**
   * Resets the estimate from readings taken at rest. Without a magnetometer, the heading is set to `fallbackYawRad`.
   */
  align(fallbackYawRad = 0): void {
    const { accelMps2: accel, gyroRadPerS, magneticGauss, responding: answers } = this.sensors;
    // `0 - x` avoids a negative zero, with which atan2 would turn a reading of all zeros into upside down.
    const rollRad = Math.atan2(0 - accel.y, 0 - accel.z);
    const pitchRad = Math.atan2(accel.x, Math.hypot(accel.y, accel.z));
    const tilt = rotationOf({ rollRad, pitchRad, yawRad: 0 });
    const yawRad = answers.magnetometer ? this.compass.headingRad(magneticGauss, tilt) : fallbackYawRad;
    this.rotation.copy(rotationOf({ rollRad, pitchRad, yawRad }));
    this.standing = false;
    this.gyroBiasRadPerS.copy(gyroRadPerS);
    this.rateRadPerS.setZero();
    this.velocity.setZero();
    this.correctionRadPerS.setZero();
    this.height.align();
    this.publish();
    this.compassYawRad = this.unwrappedYawRad;
  }

  /** Takes the present tilt to be level. */
  flatTrim(): void {
    this.trim.rollRad = wrapAngle(this.trim.rollRad + this.attitude.rollRad);
    this.trim.pitchRad += this.attitude.pitchRad;
    this.publish();
  }

  step(thrustPwm: number): void {
    const { rotation, velocity, rateRadPerS: rate, gyroBiasRadPerS: bias } = this;
    const { accelMps2: accel, gyroRadPerS, fresh } = this.sensors;

    gyroRadPerS.vsub(bias, rate);
    vector.set(rate.x, -rate.y, -rate.z);
    const turnRad = -rotation.vmult(vector, spin).z * STEP_S;
    this.gyroYawRad += turnRad;
    this.uprightYawRad += turnRad;
    spin.vadd(this.correctionRadPerS, spin);
    rotation.integrate(spin, STEP_S, ALL_AXES, rotation).normalize();

    vector.set(accel.x, -accel.y, -accel.z);
    rotation.vmult(vector, vector);
    velocity.x += vector.x * STEP_S;
    velocity.y += vector.y * STEP_S;
    this.position.x += velocity.x * STEP_S;
    this.position.y += velocity.y * STEP_S;

    // Flushed to 0, since endless decay would reach the subnormal numbers, which are slow.
    if (this.liftMps2 < 1e-6) this.liftMps2 = 0;
    this.liftMps2 += (liftMps2At(thrustPwm) - this.liftMps2) * MOTOR_LAG_SHARE;
    this.supportMps2 = -accel.z - this.liftMps2;

    this.upMps2 = vector.z - GRAVITY_MPS2;
    this.followHeight(thrustPwm === 0, vector.x ** 2 + vector.y ** 2 > TILT_ERROR_MPS2 ** 2);
    if (fresh.magnetometer) this.useCompass();
    this.publish();
    if (fresh.flow) this.correctSpeed();
  }

  private followHeight(motorsOff: boolean, tiltIsWrong: boolean): void {
    const { height, upMps2, rateRadPerS: rate, gyroBiasRadPerS: bias } = this;
    const still = this.stillness.step(this.sensors, motorsOff);
    const calm =
      Math.abs(upMps2 - height.accelerationBiasMps2) < STILL_MPS2 && rate.lengthSquared() < STILL_RAD_PER_S ** 2;
    if (still && (tiltIsWrong || !calm)) {
      // A crash or a fault has left the estimate too far off to converge, so reset it.
      this.align(this.attitude.yawRad);
      height.resetBias(this.sensors.accelMps2.length() - GRAVITY_MPS2);
      return;
    }
    // Without a sonar echo, a drone that was standing is assumed to stand until it senses motion.
    const supported = this.sensors.sonarEcho ? this.nearSurface : still || this.standing;
    this.standing = calm && supported && this.liftMps2 < WEAK_LIFT_MPS2;
    if (!this.standing) {
      height.move(upMps2);
      return;
    }
    height.rest(upMps2);
    if (!motorsOff) return;
    bias.addScaledVector(CALIBRATION_SHARE, rate, bias);
    this.position.setZero();
  }

  private useCompass(): void {
    const { compass, sensors } = this;
    if (sensors.responding.magnetometer)
      compass.update(sensors.magneticGauss, this.rotation, this.heading, this.gyroYawRad);
    else compass.clearCorrection();
    this.compassYawRad = this.unwrappedYawRad + compass.errorRad;
    this.correctionRadPerS.z = compass.correctionRadPerS;
  }

  /** Corrects speed and tilt from optical flow if there is any, and otherwise from standing still or from drag. */
  private correctSpeed(): void {
    const { heading, velocity, wind, standing } = this;
    const { flowMps: flow, flowTracks, accelMps2 } = this.sensors;
    this.flowLostS = flowTracks ? 0 : this.flowLostS + FLOW_PERIOD_S;
    const dragIsUsable = !standing && this.liftMps2 > MIN_DRAG_LIFT_MPS2;
    const learnsWind = dragIsUsable && flowTracks && wind.enabled && !this.nearSurface;
    const fliesByDrag = dragIsUsable && this.flowLostS > ESTIMATOR.coastS;
    velocity.z = this.climbMps;
    if (learnsWind || fliesByDrag) wind.compare(accelMps2, this.rotation, velocity, this.liftMps2);
    if (learnsWind) wind.learn();
    else if (standing || !wind.enabled) wind.forget();

    if (flowTracks) {
      const errorX = heading.x * flow.x + heading.y * flow.y - velocity.x;
      const errorY = heading.y * flow.x - heading.x * flow.y - velocity.y;
      this.correct(errorX, errorY, ESTIMATOR.flowRadPerS);
    } else if (standing) this.correct(-velocity.x, -velocity.y, ESTIMATOR.flowRadPerS);
    else if (fliesByDrag) this.correct(wind.airspeedErrorMps.x, wind.airspeedErrorMps.y, ESTIMATOR.dragRadPerS);
    else this.correct(0, 0, 0);
  }

  private correct(errorXMps: number, errorYMps: number, radPerS: number): void {
    this.velocity.x += 2 * radPerS * errorXMps * FLOW_PERIOD_S;
    this.velocity.y += 2 * radPerS * errorYMps * FLOW_PERIOD_S;
    this.correctionRadPerS.x = (-errorYMps * radPerS ** 2) / GRAVITY_MPS2;
    this.correctionRadPerS.y = (errorXMps * radPerS ** 2) / GRAVITY_MPS2;
  }

  private publish(): void {
    const { attitude, heading, velocity, rotation } = this;
    readAttitude(rotation, attitude);
    attitude.rollRad = wrapAngle(attitude.rollRad - this.trim.rollRad);
    attitude.pitchRad -= this.trim.pitchRad;
    this.unwrappedYawRad = this.uprightYawRad + wrapAngle(attitude.yawRad - this.uprightYawRad);
    if (1 - 2 * (rotation.x ** 2 + rotation.y ** 2) > MIN_TILT_COSINE) this.uprightYawRad = this.unwrappedYawRad;
    heading.x = Math.cos(attitude.yawRad);
    heading.y = -Math.sin(attitude.yawRad);
    this.forwardMps = heading.x * velocity.x + heading.y * velocity.y;
    this.rightMps = heading.y * velocity.x - heading.x * velocity.y;
    this.altitudeM = this.height.altitudeM;
    this.climbMps = this.height.climbMps;
  }
}
