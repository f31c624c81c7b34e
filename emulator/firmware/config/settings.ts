import { clamp } from '../../../physics/maths.ts';
import type { Board } from '../board.ts';

// A drone stores any value that it can parse. These bounds, about twice what the guide advises, keep the control loops
// within a meaningful range.
const MAX_TILT_RAD = 1;
const MAX_CLIMB_MPS = 4;
const MAX_YAW_RAD_PER_S = 12;

const bounded = (value: number, max: number): number => clamp(value, 0, max);

/** Passes the configured limits and hull to the autopilot. */
export function applySettings({ config, profile, quadrotor, fittedHull }: Board): void {
  quadrotor.autopilot.assumedHull = config.flag('control:flight_without_shell') ? 'outdoor' : 'indoor';
  // The physical hull can be swapped only while the motors are off.
  if (quadrotor.autopilot.mode === 'off') quadrotor.hull = fittedHull ?? quadrotor.autopilot.assumedHull;
  const { limits } = quadrotor.autopilot;
  limits.tiltRad = bounded(config.number('control:euler_angle_max'), MAX_TILT_RAD);
  limits.climbMps = bounded(config.number('control:control_vz_max') / 1000, MAX_CLIMB_MPS);
  limits.yawRadPerS = bounded(config.number('control:control_yaw'), MAX_YAW_RAD_PER_S);
  const ceilingMm = config.number('control:altitude_max');
  limits.ceilingM = ceilingMm === profile.sonarCeiling?.noneMm ? Infinity : Math.max(ceilingMm / 1000, 0);
  limits.floorM = bounded(config.number('control:altitude_min') / 1000, limits.ceilingM);
}
