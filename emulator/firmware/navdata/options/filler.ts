import { DEG_PER_RAD } from '../../../../physics/maths.ts';
import type { Quadrotor } from '../../../../physics/quadrotor.ts';
import type { OptionName, OptionValues } from '../../../../protocol/navdata/options.ts';
import type { Board } from '../../board.ts';
import type { FirmwareStatus } from '../status.ts';
import type { Calibration } from './calibration.ts';

export interface FillerSource extends Pick<Board, 'profile' | 'quadrotor' | 'config'> {
  hasUsbKey(): boolean;
  readonly calibration: Calibration;
}

/** A filler writes the fields of one navdata option that change over time. The other fields are in constants.ts. */
export type Fillers = {
  readonly [Name in OptionName]?: (fields: OptionValues<Name>, source: FillerSource, status: FirmwareStatus) => void;
};

export const milli = (value: number): number => Math.round(value * 1000);
export const milliDeg = (angleRad: number): number => milli(angleRad * DEG_PER_RAD);

/** Packs a time as navdata does: seconds in the high 11 bits, and microseconds in the low 21. */
export const packTime = (timeMs: number): number => ((timeMs / 1000) << 21) | ((timeMs % 1000) * 1000);

/** A real drone reports no altitude or speed until lift-off, even if it is picked up. */
export const isAloft = ({ autopilot: { mode } }: Quadrotor): boolean => mode !== 'off' && mode !== 'spinningUp';

type Motion = Pick<Quadrotor['estimate'], 'altitudeM' | 'climbMps' | 'upMps2' | 'forwardMps' | 'rightMps'>;
const AT_REST: Motion = { altitudeM: 0, climbMps: 0, upMps2: 0, forwardMps: 0, rightMps: 0 };

export const reportedMotion = (quadrotor: Quadrotor): Motion => (isAloft(quadrotor) ? quadrotor.estimate : AT_REST);
