import { clamp, STEP_S } from './maths.ts';
import { BATTERY } from './parameters.ts';

const PERCENT_PER_AMPERE_STEP = (100 * STEP_S) / (3600 * BATTERY.capacityAh);

/**
 * A battery whose voltage sags with the current. The percentage follows the resting voltage, and so ignores that sag:
 * logs show the same percentage 0.75 V lower in flight, and no recovery of the percentage after landing.
 */
export class Battery {
  /** Multiplies the rate of discharge. It does not change the voltage sag. */
  drainFactor = 1;
  voltageV = 0;
  currentA: number = BATTERY.electronicsA;
  private chargePercent = 0;
  private underVoltageS = 0;

  constructor(percent: number) {
    this.percent = percent;
  }

  /** The charge as a whole number, rounded up so that 0 means empty. */
  get percent(): number {
    return Math.ceil(this.chargePercent);
  }

  set percent(percent: number) {
    this.chargePercent = clamp(percent, 0, 100);
    this.underVoltageS = 0;
    this.updateVoltage();
  }

  get flat(): boolean {
    return this.chargePercent === 0;
  }

  step(motorCurrentA: number): void {
    this.currentA = BATTERY.electronicsA + motorCurrentA;
    this.chargePercent = Math.max(0, this.chargePercent - this.drainFactor * this.currentA * PERCENT_PER_AMPERE_STEP);
    this.underVoltageS = this.voltageV < BATTERY.powerOffV ? this.underVoltageS + STEP_S : 0;
    if (this.underVoltageS > BATTERY.powerOffAfterS) this.chargePercent = 0;
    this.updateVoltage();
  }

  private updateVoltage(): void {
    const curve = BATTERY.restingVoltage;
    let index = curve.length - 1;
    while (curve[index - 1].percent > this.chargePercent) index--;
    const below = curve[index - 1];
    const above = curve[index];
    const share = (this.chargePercent - below.percent) / (above.percent - below.percent);
    this.voltageV = below.voltageV + share * (above.voltageV - below.voltageV) - BATTERY.resistanceOhm * this.currentA;
  }
}
