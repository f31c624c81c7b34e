import { clamp } from '../../../../physics/maths.ts';
import { SENSORS } from '../../../../physics/parameters.ts';
import type { Sensors } from '../../../../physics/sensors.ts';
import type { Model, ModelSource } from './models.ts';

// Times are in the sonar's counts of 1.6 µs since the ping. Every figure is read from the logs.
/** There and back at 340 m/s. */
const LSB_PER_M = 3676;
const LISTENING_LSB = 24_480;
/** Each bounce between the floor and the drone leaves this share of the echo. */
const ECHO = { heightLsb: 3500, widthLsb: 1000, bounceShare: 0.45 };
const LOWEST_THRESHOLD_LSB = 120;
const BOUNCES = Math.ceil(Math.log(LOWEST_THRESHOLD_LSB / ECHO.heightLsb) / Math.log(ECHO.bounceShare));
const CURVE_STEP_LSB = 204;
/** The number that stands in for an echo's when there is none. */
const NO_ECHO = 3758;
/** The signal's sum just after the ping. It is full when the first echo is within the ringing, and 0 beyond `reachM`. */
const NEAR_SUM = { fullLsb: 3_540_000, reachM: 0.52 };
/** The steepness of the first echo, which the ringing hides near the ground. */
const GRADIENT = { hiddenLsb: 41, clearLsb: 3100, clearM: 0.35 };

/** The threshold starts high, so that the ringing of the transmitter is not taken for an echo. */
const thresholdAt = (timeLsb: number): number =>
  Math.max(Math.min(4000, 7900 - 5 * timeLsb), 1850 - 0.376 * timeLsb, LOWEST_THRESHOLD_LSB);

/**
 * The sonar's diagnostics. After each ping, navdata lists the echoes, one in each packet. It also sweeps slowly along
 * the received signal, one point in each packet. Only the surface below gives echoes here; a real room adds many.
 */
export class SonarEchoes implements Model {
  readonly echo = { number: NO_ECHO, startLsb: 0, endLsb: 0, movedLsb: 0 };
  readonly curve = { timeLsb: 0, signalLsb: 0, thresholdLsb: 0 };
  nearSumLsb = 0;
  gradientLsb = 0;
  readonly #sensors: Sensors;
  #firstEchoLsb = 0;
  #movedLsb = 0;
  #echoCount = 0;
  #listed = 0;

  constructor({ quadrotor }: ModelSource) {
    this.#sensors = quadrotor.sensors;
    this.#ping();
  }

  step(): void {
    if (this.#sensors.fresh.sonar) this.#ping();
    this.#listEcho();
    this.#sweepCurve();
  }

  #ping(): void {
    const { sonarM, sonarEcho } = this.#sensors;
    const { floorM } = SENSORS.sonar;
    const firstEchoLsb = Math.round(sonarM * LSB_PER_M);
    this.#movedLsb = Math.abs(firstEchoLsb - this.#firstEchoLsb);
    this.#firstEchoLsb = firstEchoLsb;
    const bounces = sonarM > floorM ? Math.min(BOUNCES, Math.floor(LISTENING_LSB / firstEchoLsb)) : 1;
    this.#echoCount = sonarEcho ? bounces : 0;
    this.#listed = 0;
    const clearOf = (heightM: number): number => (sonarEcho ? clamp((sonarM - floorM) / (heightM - floorM), 0, 1) : 0);
    this.nearSumLsb = sonarEcho ? NEAR_SUM.fullLsb * (1 - clearOf(NEAR_SUM.reachM)) : 0;
    this.gradientLsb = GRADIENT.hiddenLsb + (GRADIENT.clearLsb - GRADIENT.hiddenLsb) * clearOf(GRADIENT.clearM);
  }

  #listEcho(): void {
    const { echo } = this;
    const bounce = ++this.#listed <= this.#echoCount ? this.#listed : 0;
    echo.number = bounce > 0 ? bounce - 1 : NO_ECHO;
    echo.startLsb = bounce * this.#firstEchoLsb;
    echo.endLsb = bounce > 0 ? echo.startLsb + ECHO.widthLsb : 0;
    echo.movedLsb = bounce * this.#movedLsb;
  }

  #sweepCurve(): void {
    const { curve } = this;
    curve.timeLsb = (curve.timeLsb + CURVE_STEP_LSB) % LISTENING_LSB;
    curve.thresholdLsb = thresholdAt(curve.timeLsb);
    const bounce = Math.floor(curve.timeLsb / this.#firstEchoLsb);
    const share = (curve.timeLsb % this.#firstEchoLsb) / ECHO.widthLsb;
    const isHeard = bounce >= 1 && bounce <= this.#echoCount && share < 1;
    curve.signalLsb = isHeard ? ECHO.heightLsb * ECHO.bounceShare ** (bounce - 1) * Math.sin(Math.PI * share) : 0;
  }
}
