import { Quaternion } from 'cannon-es';
import type { Attitude, Rotation } from './geometry.ts';

export const STEP_MS = 5;
export const STEP_S = STEP_MS / 1000;
export const RAD_PER_DEG = Math.PI / 180;
export const DEG_PER_RAD = 180 / Math.PI;
export const TURN_RAD = 2 * Math.PI;

export function clamp(value: number, lowest: number, highest: number): number {
  return Math.min(Math.max(value, lowest), highest);
}

/** Keeps a value within ±`limit`. */
export function clampAbs(value: number, limit: number): number {
  return clamp(value, -limit, limit);
}

export function wrapAngle(angleRad: number): number {
  return angleRad - TURN_RAD * Math.round(angleRad / TURN_RAD);
}

/** The share of the remaining error that a first-order lag removes in one period. */
export function lagShare(timeConstantS: number, periodS = STEP_S): number {
  return 1 - Math.exp(-periodS / timeConstantS);
}

/** The cosine of the tilt. */
export function uprightness({ rollRad, pitchRad }: Attitude): number {
  return Math.cos(rollRad) * Math.cos(pitchRad);
}

export function readAttitude({ x, y, z, w }: Rotation, attitude: Attitude): void {
  attitude.rollRad = Math.atan2(2 * (w * x + y * z), 1 - 2 * (x * x + y * y));
  attitude.pitchRad = Math.asin(clampAbs(2 * (z * x - w * y), 1));
  attitude.yawRad = Math.atan2(0 - 2 * (w * z + x * y), 1 - 2 * (y * y + z * z));
}

export function rotationOf({ rollRad, pitchRad, yawRad }: Attitude): Quaternion {
  return new Quaternion().setFromEuler(rollRad, -pitchRad, -yawRad, 'ZYX');
}
