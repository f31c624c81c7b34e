import { STEP_S } from '../../../../physics/maths.ts';
import { SENSORS } from '../../../../physics/parameters.ts';
import type { Quadrotor } from '../../../../physics/quadrotor.ts';
import { MPS2_PER_PWM } from '../../../../physics/rotors.ts';
import { isAloft } from '../reported-motion.ts';
import { Barometer } from './barometer.ts';
import type { Model, ModelSource } from './models.ts';

/** The states: height in m, climb in m/s, missing thrust in m/s², and the barometer's bias in Pa. */
const [HEIGHT, CLIMB, THRUST, PRESSURE, SIZE] = [0, 1, 2, 3, 4];

// The standard deviations and the drag are worked back from how the reported ones grow and shrink in the logs.
const DRAG_PER_S = 0.4;
const ON_THE_GROUND = [0.00052, 0.025, 0.4, 10];
const GROWTH_PER_STEP = [0, 0.01, 0.001, 0.005];
const SONAR_M = 0.01;
const BAROMETER_PA = 10;

/**
 * The Kalman filter of `kalman_pressure`. It predicts the height from the motor commands, and corrects it by the sonar
 * and the barometer. It runs beside the autopilot's own height filter, which has no covariances and no such biases.
 */
export class HeightKalman implements Model {
  /** The pressure at the ground, as it was when the motors last started. */
  groundPa = 0;
  /** The range that the filter expected of the last sonar reading. */
  predictedRangeM = 0;
  readonly #quadrotor: Quadrotor;
  readonly #barometer: Barometer;
  readonly #state = new Float64Array(SIZE);
  readonly #covariance = new Float64Array(SIZE * SIZE);
  readonly #gain = new Float64Array(SIZE);
  readonly #innovationsM = new Float64Array(3);
  #readings = 0;
  #motorsRan = false;

  constructor({ quadrotor, models }: ModelSource) {
    this.#quadrotor = quadrotor;
    this.#barometer = models.use(Barometer);
    this.#restart();
    this.#followEstimate();
  }

  get missingThrustMps2(): number {
    return this.#state[THRUST];
  }

  get pressureBiasPa(): number {
    return this.#state[PRESSURE];
  }

  /** The sum of the sizes of the last three sonar innovations. That it is three is assumed. */
  get innovationSumM(): number {
    return this.#innovationsM[0] + this.#innovationsM[1] + this.#innovationsM[2];
  }

  get heightDeviationM(): number {
    return this.#deviation(HEIGHT);
  }

  get climbDeviationMps(): number {
    return this.#deviation(CLIMB);
  }

  get thrustDeviationMps2(): number {
    return this.#deviation(THRUST);
  }

  step(): void {
    const { autopilot, sensors, estimate } = this.#quadrotor;
    const motorsRun = autopilot.mode !== 'off';
    if (motorsRun !== this.#motorsRan) this.#restart();
    this.#motorsRan = motorsRun;
    if (!motorsRun) {
      this.#covariance[THRUST * SIZE + THRUST] += GROWTH_PER_STEP[THRUST] ** 2;
      return;
    }
    this.#predict((autopilot.outputs.thrustPwm - autopilot.outputs.feedForwardPwm) * MPS2_PER_PWM);
    if (!isAloft(this.#quadrotor)) {
      this.#followEstimate();
      this.predictedRangeM = sensors.sonarM;
      return;
    }
    if (sensors.fresh.sonar && sensors.sonarEcho && !estimate.nearSurface) {
      const { terrainM } = estimate.height;
      this.predictedRangeM = this.#state[HEIGHT] - terrainM;
      const innovationM = this.#correct(sensors.sonarM + terrainM, 1, 0, SONAR_M);
      this.#innovationsM[this.#readings++ % this.#innovationsM.length] = Math.abs(innovationM);
    }
    if (sensors.responding.barometer) {
      this.#correct(this.#barometer.pressurePa - this.groundPa, -SENSORS.barometer.paPerM, 1, BAROMETER_PA);
    }
  }

  #deviation(state: number): number {
    return Math.sqrt(this.#covariance[state * SIZE + state]);
  }

  #restart(): void {
    this.groundPa = Math.round(this.#quadrotor.estimate.height.groundPressurePa);
    this.predictedRangeM = 0;
    this.#state.fill(0);
    this.#innovationsM.fill(0);
    this.#covariance.fill(0);
    for (let state = 0; state < SIZE; state++) this.#covariance[state * SIZE + state] = ON_THE_GROUND[state] ** 2;
  }

  #followEstimate(): void {
    this.#state[HEIGHT] = this.#quadrotor.estimate.altitudeM;
    this.#state[CLIMB] = this.#quadrotor.estimate.climbMps;
  }

  #predict(commandedMps2: number): void {
    const covariance = this.#covariance;
    advance(this.#state, 0, 1);
    this.#state[CLIMB] += commandedMps2 * STEP_S;
    for (let column = 0; column < SIZE; column++) advance(covariance, column, SIZE);
    for (let row = 0; row < SIZE; row++) {
      advance(covariance, row * SIZE, 1);
      covariance[row * SIZE + row] += GROWTH_PER_STEP[row] ** 2;
    }
  }

  /** Takes a measurement of `perM` × height + `perPa` × the barometer's bias, and returns the innovation. */
  #correct(measured: number, perM: number, perPa: number, deviation: number): number {
    const state = this.#state;
    const covariance = this.#covariance;
    const gain = this.#gain;
    for (let row = 0; row < SIZE; row++) {
      gain[row] = perM * covariance[row * SIZE + HEIGHT] + perPa * covariance[row * SIZE + PRESSURE];
    }
    const weight = 1 / (perM * gain[HEIGHT] + perPa * gain[PRESSURE] + deviation ** 2);
    const innovation = measured - perM * state[HEIGHT] - perPa * state[PRESSURE];
    for (let row = 0; row < SIZE; row++) {
      state[row] += weight * gain[row] * innovation;
      for (let column = 0; column < SIZE; column++)
        covariance[row * SIZE + column] -= weight * gain[row] * gain[column];
    }
    return innovation;
  }
}

/** Applies one step of the motion model to four states that lie `stride` apart, from `start`. */
function advance(values: Float64Array, start: number, stride: number): void {
  const climb = start + CLIMB * stride;
  values[start + HEIGHT * stride] += values[climb] * STEP_S;
  values[climb] -= (DRAG_PER_S * values[climb] + values[start + THRUST * stride]) * STEP_S;
}
