import type { Quadrotor } from '../../../../physics/quadrotor.ts';
import { ScaledRandom } from '../../../../physics/random.ts';
import { isMeasuring } from '../../../../physics/sensor-errors.ts';
import { isAloft } from '../reported-motion.ts';
import { type Model, type ModelSource, quantised } from './models.ts';
import { Temperature } from './temperature.ts';

/** One reading of a real drone (felixge/node-ar-drone). The slopes and all below are fitted to the logs. */
const REFERENCE = { pressureLsb: 39_148, temperatureLsb: 32_556, pa: 101_586, degC: 43.5 };
const PA_PER_PRESSURE_LSB = 3;
const PA_PER_TEMPERATURE_LSB = 1.55;
const DEG_C_PER_LSB = 0.0055;
/** On top of the noise that the autopilot sees. The rotors' share is that of a hover. */
const NOISE = { pa: 3.5, rotorsPa: 4, temperatureLsb: 0.85 };
/** Until lift-off, one pair of conversions in every 0.64 s is far out. Three of three real units do this, at times. */
const SPIKE = { periodSteps: 128, temperatureLsb: [8000, 13_500], pressureLsb: [-13_000, -6000] } as const;

/** The barometer chip converts temperature and pressure in turn, and the firmware makes pascals of the two counts. */
export class Barometer implements Model {
  pressureLsb = 0;
  temperatureLsb = 0;
  pressurePa = 0;
  temperatureDegC = 0;
  readonly #quadrotor: Quadrotor;
  readonly #temperature: Temperature;
  readonly #random: ScaledRandom;
  /** It starts past the spike, so that the first packet has none. */
  #steps = 2;

  constructor({ quadrotor, models }: ModelSource) {
    this.#quadrotor = quadrotor;
    this.#temperature = models.use(Temperature);
    this.#random = new ScaledRandom(quadrotor.noise, 'barometer chip');
    this.#convertPressure(false);
  }

  step(): void {
    const { sensors } = this.#quadrotor;
    const phase = this.#steps++ % SPIKE.periodSteps;
    const measuring = isMeasuring(sensors.faults.barometer);
    const spikes = phase < 2 && measuring && this.#random.scale > 0 && !isAloft(this.#quadrotor);
    if (phase % 2 === 0) this.#convertTemperature(spikes);
    else this.#convertPressure(spikes);
    const temperatureLsb = this.temperatureLsb - REFERENCE.temperatureLsb;
    const pressureLsb = this.pressureLsb - REFERENCE.pressureLsb;
    this.temperatureDegC = REFERENCE.degC + DEG_C_PER_LSB * temperatureLsb;
    this.pressurePa = measuring
      ? Math.max(REFERENCE.pa + PA_PER_PRESSURE_LSB * pressureLsb + PA_PER_TEMPERATURE_LSB * temperatureLsb, 0)
      : sensors.pressurePa;
  }

  /** The exact temperature count, less that of `REFERENCE`. */
  get #warmthLsb(): number {
    return (this.#temperature.boardDegC - REFERENCE.degC) / DEG_C_PER_LSB;
  }

  #convertTemperature(spikes: boolean): void {
    const errorLsb = spikes ? this.#random.within(SPIKE.temperatureLsb) : this.#random.error(NOISE.temperatureLsb);
    this.temperatureLsb = quantised(REFERENCE.temperatureLsb + this.#warmthLsb + errorLsb, 1, this.#random);
  }

  #convertPressure(spikes: boolean): void {
    const { sensors, rotors } = this.#quadrotor;
    const noisePa = isMeasuring(sensors.faults.barometer) ? NOISE.pa + NOISE.rotorsPa * rotors.speedRatio : 0;
    const pa = sensors.pressurePa + this.#random.error(noisePa) - PA_PER_TEMPERATURE_LSB * this.#warmthLsb;
    const exactLsb = REFERENCE.pressureLsb + (pa - REFERENCE.pa) / PA_PER_PRESSURE_LSB;
    this.pressureLsb = quantised(exactLsb + (spikes ? this.#random.within(SPIKE.pressureLsb) : 0), 1, this.#random);
  }
}
