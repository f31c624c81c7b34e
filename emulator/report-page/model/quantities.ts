// What is plotted.
import { RAD_PER_DEG } from '../../../physics/maths.ts';
import type { DroneTrace, NavdataSample } from '../../trace/page-data.ts';

export type Reading = (drone: DroneTrace, sample: number) => number | null;

/** One plot. `step` and `isSigned` are as in `PlotFeed`. */
export type Quantity = { title: string; unit: string; digits: number; step: number; isSigned: boolean } & (
  | { truth: Reading; navdata: keyof NavdataSample }
  | { readings: { name: string; colour: string; read: Reading }[] }
);

type NumberColumn = {
  [Field in keyof DroneTrace['truth']]: DroneTrace['truth'][Field] extends number[] ? Field : never;
}[keyof DroneTrace['truth']];

const column =
  (field: NumberColumn): Reading =>
  ({ truth }, sample) =>
    truth[field][sample];

/** The true speed over the ground, in a direction that is this far clockwise from the drone's heading. */
const speedTowards =
  (bearingDeg: number): Reading =>
  ({ truth }, sample) => {
    const angleRad = (truth.yawDeg[sample] + bearingDeg) * RAD_PER_DEG;
    return truth.xMps[sample] * Math.cos(angleRad) - truth.yMps[sample] * Math.sin(angleRad);
  };

const navdataAgeS: Reading = ({ navdata }, sample) => {
  const ageMs = navdata.ageMs[sample];
  return ageMs === null ? null : ageMs / 1000;
};

const SPEED = { unit: 'm/s', digits: 2, step: 1, isSigned: true };
const TILT = { unit: '°', digits: 1, step: 15, isSigned: true };

export const QUANTITIES: Quantity[] = [
  {
    title: 'Sticks',
    unit: '',
    digits: 2,
    step: 1,
    isSigned: true,
    readings: (['roll', 'pitch', 'gaz', 'yaw'] as const).map((name) => ({
      name,
      colour: `--${name}-stick`,
      read: column(`${name}Stick`),
    })),
  },
  { title: 'Height', unit: 'm', digits: 2, step: 1, isSigned: false, truth: column('zM'), navdata: 'altitudeM' },
  { title: 'Forward speed', ...SPEED, truth: speedTowards(0), navdata: 'forwardMps' },
  { title: 'Speed to the right', ...SPEED, truth: speedTowards(90), navdata: 'rightMps' },
  { title: 'Pitch', ...TILT, truth: column('pitchDeg'), navdata: 'pitchDeg' },
  { title: 'Roll', ...TILT, truth: column('rollDeg'), navdata: 'rollDeg' },
  { title: 'Heading', unit: '°', digits: 0, step: 90, isSigned: true, truth: column('yawDeg'), navdata: 'yawDeg' },
  {
    title: 'Battery',
    unit: '%',
    digits: 0,
    step: 100,
    isSigned: false,
    truth: column('batteryPercent'),
    navdata: 'batteryPercent',
  },
  {
    title: 'Age of navdata',
    unit: 's',
    digits: 2,
    step: 1,
    isSigned: false,
    readings: [{ name: 'last packet', colour: '--asked', read: navdataAgeS }],
  },
];
