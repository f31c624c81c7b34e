// Four configuration keys trigger an action rather than store a setting. Each function here parses the value of one,
// and returns undefined if it is invalid.
import { bitsToFloat } from '../at/float.ts';
import { LED_ANIMATIONS } from '../leds.ts';

export interface LedRequest {
  id: number;
  frequencyHz: number;
  /** 0 plays the animation until the next one is requested. */
  durationS: number;
}

export interface AnimationRequest {
  id: number;
  /** The SDK's table and the clients use milliseconds, although a comment in the SDK says seconds. */
  durationMs: number;
}

export type UserboxRequest =
  | { verb: 'stop' | 'cancel' }
  | { verb: 'start'; date: string }
  | { verb: 'pictures'; delayS: number; count: number; date: string };

export interface Waypoint {
  latitudeDeg: number;
  longitudeDeg: number;
  /** The height above the place of take-off. Without one, the drone keeps its height. */
  altitudeM: number | undefined;
  /** 0 leaves the speed to the drone. */
  speedMps: number;
  /** Clockwise from north. Without one, the drone keeps its heading. */
  headingDeg: number | undefined;
}

const FLYING_CAMERA_MODES = { waypoint: 10_000, home: 10_001 };

/** Parses `leds:leds_anim`: the id, the frequency as a float's bit pattern, and the duration in seconds. */
export function parseLedRequest(text: string): LedRequest | undefined {
  const [id, bits, durationS] = /^(\d+),(-?\d+),(\d+)$/.exec(text)?.slice(1).map(Number) ?? [];
  return id < LED_ANIMATIONS.length ? { id, frequencyHz: bitsToFloat(bits), durationS } : undefined;
}

/** Parses `control:flight_anim`: the id and the duration. */
export function parseAnimationRequest(text: string): AnimationRequest | undefined {
  const match = /^(\d+),(\d+)$/.exec(text);
  return match ? { id: Number(match[1]), durationMs: Number(match[2]) } : undefined;
}

/** Parses `userbox:userbox_cmd`. A date has the form YYYYMMDD_hhmmss. */
export function parseUserboxRequest(text: string): UserboxRequest | undefined {
  if (text === '0') return { verb: 'stop' };
  if (text === '3') return { verb: 'cancel' };
  const start = /^1,(\d{8}_\d{6})$/.exec(text);
  if (start) return { verb: 'start', date: start[1] };
  const pictures = /^2,(\d{1,5}),(\d{1,5}),(\d{8}_\d{6})$/.exec(text);
  if (!pictures) return undefined;
  return { verb: 'pictures', delayS: Number(pictures[1]), count: Number(pictures[2]), date: pictures[3] };
}

/** Splits `control:flying_camera_mode` into its ten integers. */
export function parseFlyingCameraFields(text: string): number[] | undefined {
  return /^-?\d{1,10}(,-?\d{1,10}){9}$/.test(text) ? text.split(',').map(Number) : undefined;
}

/**
 * Parses `control:flying_camera_mode`, if it holds a place to fly to. The fields are those of the `gps-waypoint` branch
 * of AutonomyLab/ardrone_autonomy.
 */
export function parseWaypoint(text: string): Waypoint | undefined {
  const [mode, , latitude, longitude, altitudeMm, xMmPerS, yMmPerS, , heading] = parseFlyingCameraFields(text) ?? [];
  const isHome = mode === FLYING_CAMERA_MODES.home;
  if (!isHome && mode !== FLYING_CAMERA_MODES.waypoint) return undefined;
  return {
    latitudeDeg: latitude / 1e7,
    longitudeDeg: longitude / 1e7,
    altitudeM: isHome || altitudeMm <= 0 ? undefined : altitudeMm / 1000,
    speedMps: Math.max(xMmPerS, yMmPerS, 0) / 1000,
    headingDeg: isHome ? undefined : heading / 100,
  };
}
