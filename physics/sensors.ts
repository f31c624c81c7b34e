import { type Body, Quaternion, Vec3 } from 'cannon-es';
import type { Attitude } from './geometry.ts';
import { Gps } from './gps.ts';
import { clamp, STEP_S } from './maths.ts';
import { BODY, GRAVITY_MPS2, SENSORS } from './parameters.ts';
import type { Noise } from './random.ts';
import type { Scenery } from './scenery.ts';
import { Drift, SensorErrors, type SensorFault, type SensorFaults, type SensorName } from './sensor-errors.ts';
import { nearestEchoM } from './sonar-cone.ts';

const { gyro, accelerometer, sonar, barometer, magnetometer, flow, gps } = SENSORS;
const SONAR_MIN_TILT_COSINE = Math.cos(sonar.maximumTiltRad);
const FLOW_MIN_TILT_COSINE = Math.cos(flow.maximumTiltRad);
const DRIFT_STEPS = 20;
const ABSENT: SensorFault = { off: true };

const toBody = new Quaternion();
const truth = new Vec3();

/** The drone's sensors, which are its only view of the world. Vectors have x forward, y right and z down. */
export class Sensors {
  /** A sensor that is not fitted behaves as if it were off. An AR.Drone 1.0 has no barometer, magnetometer or GPS. */
  readonly fitted = { barometer: true, magnetometer: true, gps: true };
  faults: SensorFaults = {};

  readonly gyroRadPerS = new Vec3();
  /** Specific force: z is about -9.81 at rest. */
  readonly accelMps2 = new Vec3();
  readonly magneticGauss = new Vec3();
  /** The ground speed from optical flow, along and across the heading. */
  readonly flowMps = new Vec3();
  /** False when the drone is too high, too tilted or too fast for the bottom camera to track the ground. */
  flowTracks = true;
  /** The distance from the feet to whatever is below. Without an echo it keeps its last value. */
  sonarM: number = sonar.floorM;
  /** False when the drone is too high or too tilted for the sonar to get an echo. */
  sonarEcho = true;
  pressurePa = 0;
  readonly gps: Gps;
  /** Which of the slow sensors were due to be read in this step. */
  readonly fresh = { sonar: false, barometer: false, magnetometer: false, flow: false };
  /** Which sensors responded when they were last read. */
  readonly responding = { sonar: true, barometer: true, magnetometer: true };

  private readonly body: Body;
  private readonly attitude: Attitude;
  private readonly scenery: Scenery;
  private readonly errors: Record<Exclude<SensorName, 'gps'>, SensorErrors>;
  private readonly drift: Record<'yawRate' | 'forward' | 'left' | 'field' | 'pressure', Drift>;
  private readonly lastVelocity = new Vec3();
  /** The distance from the centre of mass to the surface below, as of the last sonar reading. */
  private belowM = 0;
  private steps = 0;

  constructor(body: Body, attitude: Attitude, scenery: Scenery, noise: Noise) {
    this.body = body;
    this.attitude = attitude;
    this.scenery = scenery;
    this.gps = new Gps(body, noise);
    this.errors = {
      gyro: new SensorErrors(noise, 'gyro', gyro.biasRadPerS),
      accelerometer: new SensorErrors(noise, 'accelerometer', accelerometer.biasMps2),
      magnetometer: new SensorErrors(noise, 'magnetometer', magnetometer.hardIronGauss),
      barometer: new SensorErrors(noise, 'barometer'),
      sonar: new SensorErrors(noise, 'sonar'),
      flow: new SensorErrors(noise, 'flow', flow.biasMps),
    };
    this.drift = {
      yawRate: new Drift(noise, 'gyro', gyro.driftRadPerS, DRIFT_STEPS),
      forward: new Drift(noise, 'accelerometer x', accelerometer.driftMps2, DRIFT_STEPS),
      left: new Drift(noise, 'accelerometer y', accelerometer.driftMps2, DRIFT_STEPS),
      field: new Drift(noise, 'magnetometer', magnetometer.driftGauss, magnetometer.periodSteps),
      pressure: new Drift(noise, 'barometer', barometer.driftPa, barometer.periodSteps),
    };
  }

  /** The part of `accelMps2` that is noise. */
  get accelNoiseMps2(): Vec3 {
    return this.errors.accelerometer.noise;
  }

  /** Reads every sensor at once, as if the body had been held still where it now is. */
  readAtRest(): void {
    this.lastVelocity.copy(this.body.velocity);
    this.steps = 0;
    this.step(0);
  }

  /** `vibration` is 0 with the motors stopped and 1 in hover. */
  step(vibration: number): void {
    const { fresh, drift } = this;
    const steps = this.steps++;
    if (steps % DRIFT_STEPS === 0) {
      drift.yawRate.next();
      drift.forward.next();
      drift.left.next();
    }
    this.body.quaternion.conjugate(toBody);
    this.readInertia(vibration);

    fresh.sonar = steps % sonar.periodSteps === 0;
    fresh.barometer = steps % barometer.periodSteps === 0;
    fresh.magnetometer = steps % magnetometer.periodSteps === 0;
    fresh.flow = steps % flow.periodSteps === 0;
    if (fresh.sonar) this.readSonar();
    if (fresh.barometer) this.readBarometer();
    if (fresh.magnetometer) this.readMagnetometer(vibration);
    if (fresh.flow) this.readFlow();
    this.gps.step(steps % gps.periodSteps === 0, this.fitted.gps ? this.faults.gps : ABSENT);
  }

  /** The cosine of the tilt. */
  private get tiltCosine(): number {
    const { x, y } = this.body.quaternion;
    return 1 - 2 * (x * x + y * y);
  }

  private readInertia(vibration: number): void {
    const { body, errors, faults, drift, lastVelocity } = this;
    toBody.vmult(body.angularVelocity, truth);
    truth.z += vibration * drift.yawRate.value;
    const noiseRadPerS = gyro.noiseRadPerS + vibration * gyro.vibrationRadPerS;
    errors.gyro.measure(truth, noiseRadPerS, faults.gyro, this.gyroRadPerS);

    truth.x = (body.velocity.x - lastVelocity.x) / STEP_S;
    truth.y = (body.velocity.y - lastVelocity.y) / STEP_S;
    truth.z = (body.velocity.z - lastVelocity.z) / STEP_S + GRAVITY_MPS2;
    lastVelocity.copy(body.velocity);
    toBody.vmult(truth, truth);
    truth.x += drift.forward.value;
    truth.y += drift.left.value;
    const noiseMps2 = accelerometer.noiseMps2 + vibration * accelerometer.vibrationMps2;
    errors.accelerometer.measure(truth, noiseMps2, faults.accelerometer, this.accelMps2);
  }

  // The sonar reports the nearest echo. The ground returns one from straight below even when the sonar is tilted.
  private readSonar(): void {
    const { position } = this.body;
    const fault = this.faults.sonar;
    this.belowM = this.scenery.depthBelowM(position);
    this.responding.sonar = !fault?.off;
    if (fault?.off) this.sonarEcho = false;
    if (fault?.off || fault?.stuck) return;
    const nearestM = this.belowM < sonar.floorM ? this.belowM : nearestEchoM(this.scenery, position, this.belowM);
    const rangeM = nearestM - BODY.centreAboveFeetM;
    const errorM = this.errors.sonar.error(sonar.noiseM, fault);
    this.sonarEcho = rangeM < sonar.floorM || (rangeM <= sonar.rangeM && this.tiltCosine > SONAR_MIN_TILT_COSINE);
    if (this.sonarEcho) this.sonarM = clamp(rangeM + errorM, sonar.floorM, sonar.rangeM);
  }

  private readBarometer(): void {
    const fault = this.fitted.barometer ? this.faults.barometer : ABSENT;
    this.responding.barometer = !fault?.off;
    if (fault?.off) this.pressurePa = 0;
    if (fault?.off || fault?.stuck) return;
    const errorPa = this.drift.pressure.next() + this.errors.barometer.error(barometer.noisePa, fault);
    this.pressurePa = Math.max(0, barometer.groundPa - barometer.paPerM * this.body.position.z + errorPa);
  }

  // Magnetic north is the world's +x. The field drifts in flight, because buildings and the motors distort it.
  private readMagnetometer(vibration: number): void {
    const fault = this.fitted.magnetometer ? this.faults.magnetometer : ABSENT;
    this.responding.magnetometer = !fault?.off;
    truth.set(magnetometer.northGauss, vibration * this.drift.field.next(), -magnetometer.downGauss);
    toBody.vmult(truth, truth);
    this.errors.magnetometer.measure(truth, magnetometer.noiseGauss, fault, this.magneticGauss);
  }

  private readFlow(): void {
    const fault = this.faults.flow;
    if (fault?.stuck && !fault.off) return;
    const { velocity } = this.body;
    const heightM = Math.max(this.belowM, sonar.floorM);
    const blur = Math.sqrt(velocity.x ** 2 + velocity.y ** 2) / heightM / flow.fastestRadPerS;
    this.flowTracks = !fault?.off && blur < 1 && heightM < flow.highestM && this.tiltCosine > FLOW_MIN_TILT_COSINE;
    if (!this.flowTracks) {
      this.flowMps.setZero();
      return;
    }
    const cos = Math.cos(this.attitude.yawRad);
    const sin = Math.sin(this.attitude.yawRad);
    truth.x = cos * velocity.x - sin * velocity.y;
    truth.y = sin * velocity.x + cos * velocity.y;
    truth.z = velocity.z;
    // The camera measures an angle, so the higher it is, the more ground a pixel of error covers.
    const noiseMps = flow.noiseMps * Math.max(1, heightM / flow.sharpBelowM) * (1 + flow.blurGrowth * blur * blur);
    this.errors.flow.measure(truth, noiseMps, fault, this.flowMps);
  }
}
