import { Vec3 } from 'cannon-es';
import type { Vector } from './geometry.ts';
import { clampAbs, lagShare, STEP_S } from './maths.ts';
import type { Noise, Random } from './random.ts';

export const SENSOR_NAMES = ['gyro', 'accelerometer', 'magnetometer', 'barometer', 'sonar', 'flow', 'gps'] as const;
export type SensorName = (typeof SENSOR_NAMES)[number];

/**
 * A fault injected into one sensor. Values are in the sensor's unit: rad/s (gyro), m/s² (accelerometer), gauss
 * (magnetometer), Pa (barometer), m (sonar, GPS) or m/s (flow). Axes are x forward, y right and z down; for GPS they
 * are north, east and down. The barometer and the sonar use x alone.
 */
export interface SensorFault {
  /** The sensor gives no readings, and the drone can detect that. */
  off?: boolean;
  /** The sensor repeats its last reading, and the drone cannot detect that. */
  stuck?: boolean;
  offset?: Vector;
  /** A standard deviation on top of the usual noise, whatever the world's noise scale. */
  noise?: number;
}

export type SensorFaults = Partial<Record<SensorName, SensorFault>>;

/** Whether a sensor with this fault still follows what it measures. */
export const isMeasuring = (fault: SensorFault | undefined): boolean => !fault?.off && !fault?.stuck;

/** An injected error is limited to this, in the sensor's unit, so that every later sum stays finite. */
const MAX_ERROR = 1e5;

/** Adds one sensor's bias, noise and fault to the true value. */
export class SensorErrors {
  /** The usual noise in the last reading of `measure`. */
  readonly noise = new Vec3();
  private readonly random: Random;
  /** Faults have their own random stream, so that injecting one does not change the usual noise. */
  private readonly faultRandom: Random;
  private readonly scale: number;
  private readonly bias: Vec3;

  constructor(noise: Noise, name: string, biasDeviation = 0) {
    this.random = noise.stream(name);
    this.faultRandom = noise.stream(`${name} fault`);
    this.scale = noise.scale;
    const draw = (): number => noise.scale * biasDeviation * this.random.gaussian();
    this.bias = new Vec3(draw(), draw(), draw());
  }

  /** Turns a true vector (y left, z up) into a reading (y right, z down). A sensor that is off reads 0. */
  measure(truth: Vec3, deviation: number, fault: SensorFault | undefined, reading: Vec3): void {
    if (fault?.off) reading.setZero();
    if (!isMeasuring(fault)) return;
    const { random, bias, noise } = this;
    const size = this.scale * deviation;
    noise.set(size * random.gaussian(), size * random.gaussian(), size * random.gaussian());
    reading.x = bias.x + noise.x + truth.x;
    reading.y = bias.y + noise.y - truth.y;
    reading.z = bias.z + noise.z - truth.z;
    if (!fault) return;
    reading.x += this.errorOf(fault, 'x');
    reading.y += this.errorOf(fault, 'y');
    reading.z += this.errorOf(fault, 'z');
  }

  /** The error of one reading of a sensor with a single axis. */
  error(deviation: number, fault: SensorFault | undefined): number {
    return this.scale * deviation * this.random.gaussian() + (fault ? this.errorOf(fault, 'x') : 0);
  }

  private errorOf({ offset, noise = 0 }: SensorFault, axis: keyof Vector): number {
    return clampAbs((offset?.[axis] ?? 0) + noise * this.faultRandom.gaussian(), MAX_ERROR) || 0;
  }
}

interface DriftSize {
  deviation: number;
  timeConstantS: number;
}

/** An error that drifts randomly about 0: a first-order Gauss-Markov process. */
export class Drift {
  value: number;
  private readonly random: Random;
  private readonly decay: number;
  private readonly noiseGain: number;

  constructor(noise: Noise, name: string, { deviation, timeConstantS }: DriftSize, periodSteps: number) {
    this.random = noise.stream(`${name} wander`);
    this.decay = 1 - lagShare(timeConstantS, periodSteps * STEP_S);
    this.noiseGain = noise.scale * deviation * Math.sqrt(1 - this.decay ** 2);
    this.value = noise.scale * deviation * this.random.gaussian();
  }

  /** Advances by one period and returns the new value. */
  next(): number {
    this.value = this.decay * this.value + this.noiseGain * this.random.gaussian();
    return this.value;
  }
}
