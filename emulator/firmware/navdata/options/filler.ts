import { DEG_PER_RAD, wrapAngle } from '../../../../physics/maths.ts';
import type { OptionName, OptionValues } from '../../../../protocol/navdata/options.ts';
import type { Board } from '../../board.ts';
import type { ModelSource } from '../models/models.ts';
import type { FirmwareStatus } from '../status.ts';

export interface FillerSource extends ModelSource, Pick<Board, 'config'> {
  /** What a `headingJump` fault adds to every heading that comes from the attitude estimate. */
  headingErrorRad(): number;
}

/** A filler writes the fields of one navdata option that change over time. The other fields are in constants.ts. */
export type Fillers = {
  readonly [Name in OptionName]?: (fields: OptionValues<Name>, source: FillerSource, status: FirmwareStatus) => void;
};

export const milli = (value: number): number => Math.round(value * 1000);
export const milliDeg = (angleRad: number): number => milli(angleRad * DEG_PER_RAD);

/** Adds to a heading that wraps. With nothing to add, it keeps even the sign of a half turn. */
export const turned = (yawRad: number, byRad: number): number => (byRad === 0 ? yawRad : wrapAngle(yawRad + byRad));

/** Packs a time as navdata does: seconds in the high 11 bits, and microseconds in the low 21. */
export const packTime = (timeMs: number): number => ((timeMs / 1000) << 21) | ((timeMs % 1000) * 1000);
