import { Vec3 } from 'cannon-es';
import { clamp, RAD_PER_DEG } from '../../../../physics/maths.ts';
import { GRAVITY_MPS2 } from '../../../../physics/parameters.ts';
import { ScaledRandom } from '../../../../physics/random.ts';
import { isMeasuring } from '../../../../physics/sensor-errors.ts';
import { Vibration } from '../../../../physics/vibration.ts';
import { LowPass } from './filters.ts';
import { type Model, type ModelSource, quantised } from './models.ts';

const MILLI_G_PER_MPS2 = 1000 / GRAVITY_MPS2;
/** The counts have 12 bits, of which the lowest two are 0 in every real packet. */
const RESOLUTION_LSB = 4;
const HIGHEST_LSB = 4092;
/**
 * With the motors off, real counts change only 10 to 50 times a second. That takes about half as much noise as
 * `phys_accs` shows at the same time.
 */
const NOISE_SHARE_AT_REST = 0.47;
/** In the logs, `phys_accs` keeps 3 to 9 % of the vibration. The form of the filter is assumed. */
const CUTOFF_HZ = 25;
/** The standard deviation of the tilt that a unit's offsets mimic. Real trims reach 4°. */
const OFFSET_RAD = 1.2 * RAD_PER_DEG;

const sensed = new Vec3();
const counts = new Vec3();

/** The accelerometers' counts, and the calibrated and filtered values that the firmware reports beside them. */
export class Accelerometers implements Model {
  readonly countsLsb = [0, 0, 0];
  readonly filteredMilliG = [0, 0, 0];
  /** The tilt that `filteredMilliG` shows if it is taken for gravity. */
  readonly tilt = { rollRad: 0, pitchRad: 0 };
  /** How much of that tilt comes from this unit's offsets. The autopilot's calibration has taken them out. */
  readonly offset: { readonly rollRad: number; readonly pitchRad: number };

  readonly #source: ModelSource;
  readonly #vibration: Vibration;
  readonly #filters = [new LowPass(CUTOFF_HZ), new LowPass(CUTOFF_HZ), new LowPass(CUTOFF_HZ)];

  constructor(source: ModelSource) {
    const unit = new ScaledRandom(source.quadrotor.noise, 'accelerometer offsets');
    this.offset = { rollRad: unit.error(OFFSET_RAD), pitchRad: unit.error(OFFSET_RAD) };
    this.#source = source;
    this.#vibration = source.models.use(Vibration);
  }

  step(): void {
    const { sensors } = this.#source.quadrotor;
    const fault = sensors.faults.accelerometer;
    sensed.copy(sensors.accelMps2);
    if (!fault?.off) {
      sensed.x += GRAVITY_MPS2 * this.offset.pitchRad;
      sensed.y -= GRAVITY_MPS2 * this.offset.rollRad;
    }
    if (isMeasuring(fault)) sensed.vadd(this.#vibration.accelMps2, sensed);
    this.#filter(sensed);
    this.#convert(sensed);
  }

  #filter(accelMps2: Vec3): void {
    const x = this.#filters[0].next(accelMps2.x * MILLI_G_PER_MPS2);
    const y = this.#filters[1].next(accelMps2.y * MILLI_G_PER_MPS2);
    const z = this.#filters[2].next(accelMps2.z * MILLI_G_PER_MPS2);
    this.filteredMilliG[0] = x;
    this.filteredMilliG[1] = y;
    this.filteredMilliG[2] = z;
    this.tilt.pitchRad = Math.atan2(x, Math.sqrt(y * y + z * z));
    this.tilt.rollRad = Math.atan2(-y, -z);
  }

  #convert(accelMps2: Vec3): void {
    const { quadrotor, calibration } = this.#source;
    const { sensors, rotors } = quadrotor;
    const stillness = isMeasuring(sensors.faults.accelerometer) ? Math.max(1 - rotors.speedRatio, 0) : 0;
    accelMps2.addScaledVector((NOISE_SHARE_AT_REST - 1) * stillness, sensors.accelNoiseMps2, counts);
    counts.scale(MILLI_G_PER_MPS2, counts).vsub(calibration.accelerometerOffsetMilliG, counts);
    calibration.accelerometerLsbPerMilliG.vmult(counts, counts);
    this.countsLsb[0] = this.#count(counts.x);
    this.countsLsb[1] = this.#count(counts.y);
    this.countsLsb[2] = this.#count(counts.z);
  }

  #count(exactLsb: number): number {
    return clamp(Math.round(quantised(exactLsb, RESOLUTION_LSB, this.#source.quadrotor.noise)), 0, HIGHEST_LSB);
  }
}
