import { CAMERA_OPTIONS } from './camera-options.ts';
import { FLIGHT_OPTIONS } from './flight-options.ts';
import { SENSOR_OPTIONS } from './sensor-options.ts';

const DECLARED = { ...FLIGHT_OPTIONS, ...SENSOR_OPTIONS, ...CAMERA_OPTIONS };

/** Every navdata option, in tag order. */
export const OPTIONS = Object.fromEntries(
  Object.entries(DECLARED).sort(([, first], [, second]) => first.tag - second.tag),
) as Readonly<typeof DECLARED>;

export type OptionName = keyof typeof OPTIONS;
export const OPTION_NAMES = Object.keys(OPTIONS) as readonly OptionName[];

type Fields<Name extends OptionName> = (typeof OPTIONS)[Name]['fields'];

export type FieldValues<Declared> = {
  -readonly [Key in keyof Declared]: Declared[Key] extends { count: 1 } ? number : readonly number[];
};
export type OptionValues<Name extends OptionName> = FieldValues<Fields<Name>>;

/** Some fields of some options. */
export type FieldNames = { readonly [Name in OptionName]?: readonly (keyof Fields<Name>)[] };

/** The sizes in bytes, header included, of options that are sent shorter than they are declared. */
export type OptionSizes = Readonly<Partial<Record<OptionName, number>>>;

/**
 * Later firmware added fields to the end of these options. A full packet of an AR.Drone 1.0, captured in 2011, has tags
 * 0 to 20, with these five shorter than on a 2.0.
 */
export const ARDRONE_1_SIZES: OptionSizes = {
  rawMeasures: 40,
  references: 36,
  pwm: 68,
  visionDetect: 120,
  videoStream: 29,
};
