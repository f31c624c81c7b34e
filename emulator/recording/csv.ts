import { RAD_PER_DEG } from '../../physics/maths.ts';
import type { DroneState } from '../../scenarios/vocabulary/state.ts';

/** Like `toFixed`, but never returns `-0.000`. */
const fixed = (value: number, digits: number): string => (Number(value.toFixed(digits)) + 0).toFixed(digits);
const degrees = (radians: number): string => fixed(radians / RAD_PER_DEG, 2);

/**
 * Every cell is a number or a fixed word, never text from a client. No cell needs quoting, and a spreadsheet cannot
 * take one for a formula.
 */
const COLUMNS: Record<string, (state: DroneState, drone: number) => string | number> = {
  time_s: ({ timeMs }) => fixed(timeMs / 1000, 3),
  drone: (_, drone) => drone,
  flight: ({ flight }) => flight,
  x_m: ({ position }) => fixed(position.x, 4),
  y_m: ({ position }) => fixed(position.y, 4),
  z_m: ({ position }) => fixed(position.z, 4),
  vx_m_per_s: ({ velocity }) => fixed(velocity.x, 4),
  vy_m_per_s: ({ velocity }) => fixed(velocity.y, 4),
  vz_m_per_s: ({ velocity }) => fixed(velocity.z, 4),
  roll_deg: ({ attitude }) => degrees(attitude.rollRad),
  pitch_deg: ({ attitude }) => degrees(attitude.pitchRad),
  yaw_deg: ({ attitude }) => degrees(attitude.yawRad),
  battery_percent: ({ battery }) => battery,
  link: ({ link }) => link,
  emergency: ({ emergency }) => emergency ?? '',
  crashed: ({ crashed }) => Number(crashed),
  powered: ({ powered }) => Number(powered),
};

const row = (cells: (string | number)[]): Buffer => Buffer.from(`${cells.join()}\n`);

export const csvHeader = (): Buffer => row(Object.keys(COLUMNS));

export const csvRow = (state: DroneState, drone: number): Buffer =>
  row(Object.values(COLUMNS).map((cell) => cell(state, drone)));
