import { DEG_PER_RAD } from '../../../../physics/maths.ts';
import type { OptionName, OptionValues } from '../../../../protocol/navdata/options.ts';
import type { Board } from '../../board.ts';
import type { ModelSource } from '../models/models.ts';
import type { FirmwareStatus } from '../status.ts';

export interface FillerSource extends ModelSource, Pick<Board, 'config'> {}

/** A filler writes the fields of one navdata option that change over time. The other fields are in constants.ts. */
export type Fillers = {
  readonly [Name in OptionName]?: (fields: OptionValues<Name>, source: FillerSource, status: FirmwareStatus) => void;
};

export const milli = (value: number): number => Math.round(value * 1000);
export const milliDeg = (angleRad: number): number => milli(angleRad * DEG_PER_RAD);

/** Packs a time as navdata does: seconds in the high 11 bits, and microseconds in the low 21. */
export const packTime = (timeMs: number): number => ((timeMs / 1000) << 21) | ((timeMs % 1000) * 1000);
