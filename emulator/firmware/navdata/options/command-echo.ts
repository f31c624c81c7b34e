import type { Sticks } from '../../../../physics/autopilot.ts';
import { RAD_PER_DEG } from '../../../../physics/maths.ts';
import type { LATE_OPTIONS } from '../../../../protocol/navdata/late-options.ts';
import type { FieldValues } from '../../../../protocol/navdata/options.ts';

export type CommandEcho = FieldValues<typeof LATE_OPTIONS.commandEcho.fields>;

/** In the logs of two drones with different tilt limits, `ui_phi` reaches the limit when the echo reaches this. */
const FULL_STICK_RAD = 20 * RAD_PER_DEG;

/** Fills tag 29 of late firmware. */
export function fillCommandEcho(fields: CommandEcho, sticks: Sticks): void {
  fields.steers = Number(sticks.steer);
  fields.gaz = sticks.gaz;
  fields.yaw = sticks.yaw;
  fields.rollRad = sticks.roll * FULL_STICK_RAD;
  fields.pitchRad = sticks.pitch * FULL_STICK_RAD;
}
