import { Vec3 } from 'cannon-es';
import { clamp, DEG_PER_RAD } from '../../../../physics/maths.ts';
import { isMeasuring } from '../../../../physics/sensor-errors.ts';
import { Vibration } from '../../../../physics/vibration.ts';
import { MeanOfThree } from './filters.ts';
import type { Model, ModelSource } from './models.ts';
import { TiltErrors } from './tilt-errors.ts';

/** A 1.0 has analogue gyros and a 12-bit converter. */
const RANGES_LSB = { '1.0': [0, 4095], '2.0': [-32_768, 32_767] } as const;

const sensed = new Vec3();

/** The gyros' counts, and the filtered rates that the firmware makes of them. The order is roll, pitch, yaw. */
export class Gyros implements Model {
  readonly countsLsb = [0, 0, 0];
  /** A 1.0 samples two gyros a second time, at a higher gain. */
  readonly fineCountsLsb = [0, 0];
  readonly offsetsDegPerS = [0, 0, 0];
  /** Without the offsets. */
  readonly filteredDegPerS = [0, 0, 0];

  readonly #source: ModelSource;
  readonly #vibration: Vibration;
  readonly #learnt: TiltErrors;
  readonly #range: readonly [number, number];
  /** This fits the logs in three ways: it lags by 5 ms, keeps a tenth of the vibration, and a third of the noise. */
  readonly #filters = [new MeanOfThree(), new MeanOfThree(), new MeanOfThree()];

  constructor(source: ModelSource) {
    this.#source = source;
    this.#vibration = source.models.use(Vibration);
    this.#learnt = source.models.use(TiltErrors);
    this.#range = RANGES_LSB[source.profile.model];
  }

  step(): void {
    const { sensors, estimate } = this.#source.quadrotor;
    const bias = estimate.gyroBiasRadPerS;
    sensed.copy(sensors.gyroRadPerS);
    if (isMeasuring(sensors.faults.gyro)) sensed.vadd(this.#vibration.gyroRadPerS, sensed);
    this.#read(0, sensed.x, bias.x + this.#learnt.roll.gyroOffsetRadPerS);
    this.#read(1, sensed.y, bias.y + this.#learnt.pitch.gyroOffsetRadPerS);
    this.#read(2, sensed.z, bias.z);
  }

  #read(axis: number, radPerS: number, offsetRadPerS: number): void {
    const { calibration, profile } = this.#source;
    const { gyroOffsetLsb, gyroRadPerSPerLsb, gyro110OffsetLsb, gyro110RadPerSPerLsb } = calibration;
    this.countsLsb[axis] = this.#count(gyroOffsetLsb[axis] + radPerS / gyroRadPerSPerLsb[axis]);
    if (profile.model === '1.0' && axis < this.fineCountsLsb.length) {
      this.fineCountsLsb[axis] = this.#count(gyro110OffsetLsb[axis] + radPerS / gyro110RadPerSPerLsb[axis]);
    }
    this.offsetsDegPerS[axis] = offsetRadPerS * DEG_PER_RAD;
    this.filteredDegPerS[axis] = (this.#filters[axis].next(radPerS) - offsetRadPerS) * DEG_PER_RAD;
  }

  #count(exactLsb: number): number {
    return clamp(Math.round(exactLsb), this.#range[0], this.#range[1]);
  }
}
