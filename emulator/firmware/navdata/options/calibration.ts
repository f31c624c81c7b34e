import { Mat3, Vec3 } from 'cannon-es';
import type { Profile } from '../../profiles.ts';

/**
 * The factory calibration, from read-only configuration keys. Raw readings are made by applying it in reverse, so that
 * a client which applies it gets the physical values.
 */
export interface Calibration {
  /** The inverse of `accs_gains`: mg = gains × raw + offset. */
  accelerometerLsbPerMilliG: Mat3;
  accelerometerOffsetMilliG: Vec3;
  /** rad/s = gain × (raw − offset). */
  gyroRadPerSPerLsb: number[];
  gyroOffsetLsb: number[];
  gyro110RadPerSPerLsb: number[];
  gyro110OffsetLsb: number[];
  /** The hard-iron offset, which is the drone's own magnetic field. It is empty if there is no magnetometer. */
  magnetoOffsetMilliGauss: number[];
}

export function calibrationOf({ keys }: Profile): Calibration {
  const numbers = (name: string): number[] => {
    const text = keys.find((key) => key.name === `control:${name}`)?.defaultText;
    return text?.match(/[^\s{}]+/g)?.map(Number) ?? [];
  };
  return {
    accelerometerLsbPerMilliG: new Mat3(numbers('accs_gains')).reverse(),
    accelerometerOffsetMilliG: new Vec3(...numbers('accs_offset')),
    gyroRadPerSPerLsb: numbers('gyros_gains'),
    gyroOffsetLsb: numbers('gyros_offset'),
    gyro110RadPerSPerLsb: numbers('gyros110_gains'),
    gyro110OffsetLsb: numbers('gyros110_offset'),
    magnetoOffsetMilliGauss: numbers('magneto_offset'),
  };
}
