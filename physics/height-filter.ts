import { clamp, clampAbs, lagShare, STEP_S } from './maths.ts';
import { ESTIMATOR, SENSORS } from './parameters.ts';
import type { Sensors } from './sensors.ts';

const { sonar, barometer } = SENSORS;
const SONAR_PERIOD_S = sonar.periodSteps * STEP_S;
const BAROMETER_PERIOD_S = barometer.periodSteps * STEP_S;
const DISAGREEMENT_SHARE = lagShare(ESTIMATOR.calibrationS, BAROMETER_PERIOD_S);
/**
 * A range that keeps jumping is a sonar fault, not furniture. Each jump adds 1 to a count, up to `maximum`, and each
 * smooth reading subtracts `decay`. Above `faultAbove`, the jumps no longer change the terrain height.
 */
const JUMPS = { faultAbove: 4, decay: 0.5, maximum: 8 };
const MAX_ERROR_M = 1;

/** The mean of all samples at first, and an exponential moving average once there are enough of them. */
class RunningMean {
  value = 0;
  samples = 0;
  private readonly periodS: number;

  constructor(periodS: number) {
    this.periodS = periodS;
  }

  add(sample: number, timeConstantS: number = ESTIMATOR.calibrationS): void {
    this.samples = Math.min(this.samples + 1, timeConstantS / this.periodS);
    this.value += (sample - this.value) / this.samples;
  }

  restart(): void {
    this.samples = 0;
  }
}

/**
 * Estimates the height above the take-off surface. It integrates the accelerometer and corrects that with the sonar, or
 * with the barometer where the sonar cannot measure.
 */
export class HeightFilter {
  climbMps = 0;
  /** The altitude of whatever the sonar sees. */
  terrainM = 0;

  private readonly sensors: Sensors;
  private readonly accelerationBias = new RunningMean(STEP_S);
  /** What the barometer would read at altitude 0. */
  private readonly datumPa = new RunningMean(BAROMETER_PERIOD_S);
  private bestM = 0;
  /** The part of a sudden correction that `altitudeM` does not show yet. */
  private pendingM = 0;
  /** The barometric altitude minus `bestM`, low-pass filtered. */
  private disagreementM = 0;
  /** The last sonar range, or NaN after a lost echo. */
  private lastRangeM = Number.NaN;
  private jumps = 0;
  private terrainBeforeJumpsM = 0;

  constructor(sensors: Sensors) {
    this.sensors = sensors;
  }

  /** The estimated altitude. In flight, sudden corrections are blended in so that it never jumps. */
  get altitudeM(): number {
    return this.bestM - this.pendingM;
  }

  /** Whether something is closer below than the sonar can measure. */
  get nearSurface(): boolean {
    return this.sensors.sonarEcho && this.sensors.sonarM <= sonar.floorM;
  }

  /** Whether both the sonar and the barometer are out, which leaves only the accelerometer. */
  get inertialOnly(): boolean {
    return !this.sensors.sonarEcho && !this.sensors.responding.barometer;
  }

  get groundPressurePa(): number {
    return this.datumPa.value;
  }

  get accelerationBiasMps2(): number {
    return this.accelerationBias.value;
  }

  align(): void {
    const { sonarEcho, sonarM, responding: answers } = this.sensors;
    if (sonarEcho) this.bestM = this.nearSurface ? 0 : sonarM;
    else if (answers.barometer && this.datumPa.samples > 0) this.bestM = this.pressureAltitudeM;
    this.climbMps = this.terrainM = this.pendingM = this.disagreementM = this.jumps = 0;
    this.lastRangeM = Number.NaN;
    this.datumPa.restart();
    if (answers.barometer) this.learnDatum();
  }

  /** Takes this acceleration as the accelerometer's bias. */
  resetBias(upMps2: number): void {
    this.accelerationBias.restart();
    this.accelerationBias.add(upMps2);
  }

  /** Steps the filter while the drone stands on a surface, which becomes altitude 0. */
  rest(upMps2: number): void {
    const { fresh, responding: answers, sonarEcho, sonarM } = this.sensors;
    this.datumPa.value -= barometer.paPerM * (this.bestM + this.disagreementM);
    this.bestM = this.climbMps = this.terrainM = this.pendingM = this.disagreementM = this.jumps = 0;
    this.lastRangeM = sonarEcho ? sonarM : Number.NaN;
    this.accelerationBias.add(upMps2);
    if (fresh.barometer && answers.barometer) this.learnDatum();
  }

  move(upMps2: number): void {
    const { fresh, responding: answers } = this.sensors;
    this.climbMps += (upMps2 - this.accelerationBias.value) * STEP_S;
    this.bestM += this.climbMps * STEP_S;
    this.pendingM -= clampAbs(this.pendingM, ESTIMATOR.catchUpMps * STEP_S);
    if (fresh.sonar) this.useSonar();
    if (!fresh.barometer) return;
    if (answers.barometer) this.useBarometer();
    // Without a barometer, nothing can tell a table from the floor for long, so assume the floor.
    else if (this.sensors.sonarEcho) this.forgetTerrain();
  }

  private get pressureAltitudeM(): number {
    return (this.datumPa.value - this.sensors.pressurePa) / barometer.paPerM;
  }

  private useSonar(): void {
    const { sonarEcho, sonarM } = this.sensors;
    const { terrainStepM } = ESTIMATOR;
    const jumpM = sonarM - this.lastRangeM - this.climbMps * SONAR_PERIOD_S;
    this.lastRangeM = sonarEcho ? sonarM : Number.NaN;
    if (!sonarEcho) return;
    this.followTerrain(Math.abs(jumpM) > terrainStepM ? jumpM : 0);
    const errorM = this.terrainM + sonarM - this.bestM;
    // At its minimum range the sonar gives only an upper bound on the height.
    if (this.nearSurface && errorM > 0) return;
    // An error that built up while there was no echo says nothing about the climb rate, so correct only the height.
    if (Number.isNaN(jumpM) && Math.abs(errorM) > terrainStepM) this.shift(errorM);
    else this.correct(clampAbs(errorM, MAX_ERROR_M), ESTIMATOR.sonarRadPerS, SONAR_PERIOD_S);
  }

  private followTerrain(jumpM: number): void {
    if (this.jumps === 0) this.terrainBeforeJumpsM = this.terrainM;
    this.jumps = clamp(this.jumps + (jumpM === 0 ? -JUMPS.decay : 1), 0, JUMPS.maximum);
    this.terrainM = this.jumps > JUMPS.faultAbove ? this.terrainBeforeJumpsM : this.terrainM - jumpM;
  }

  private useBarometer(): void {
    if (this.datumPa.samples === 0) this.learnDatum();
    const errorM = this.pressureAltitudeM - this.bestM;
    if (!this.sensors.sonarEcho || this.nearSurface) {
      this.correct(errorM, ESTIMATOR.barometerRadPerS, BAROMETER_PERIOD_S);
      return;
    }
    this.disagreementM += (errorM - this.disagreementM) * DISAGREEMENT_SHARE;
    const gapM = Math.abs(this.disagreementM);
    if (gapM < ESTIMATOR.disagreementM) this.learnDatum(ESTIMATOR.groundPressureS);
    // The barometer agrees with the raw range, so the step that was taken for furniture was a sonar fault.
    else if (Math.abs(this.disagreementM + this.terrainM) < gapM / 2) this.forgetTerrain();
  }

  private forgetTerrain(): void {
    this.shift(-this.terrainM);
    this.terrainM = this.terrainBeforeJumpsM = this.disagreementM = 0;
  }

  private shift(byM: number): void {
    this.bestM += byM;
    this.pendingM += byM;
  }

  private correct(errorM: number, radPerS: number, periodS: number): void {
    this.bestM += 2 * radPerS * errorM * periodS;
    this.climbMps += radPerS ** 2 * errorM * periodS;
  }

  private learnDatum(timeConstantS?: number): void {
    this.datumPa.add(this.sensors.pressurePa + barometer.paPerM * this.bestM, timeConstantS);
  }
}
