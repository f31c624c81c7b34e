import { DEG_PER_RAD } from '../../../../physics/maths.ts';
import { OPTIONS } from '../../../../protocol/navdata/options.ts';
import { coordinatesOf } from '../../../../scenarios/world-model/location.ts';
import { type Fillers, packTime } from './filler.ts';

/** Below this speed the direction of travel is meaningless, so the course is reported as 0. */
const MIN_COURSE_SPEED_MPS = 0.05;

/** These values come from the only captured GPS packet (felixge/node-ar-drone). */
const RECEIVER = {
  plugged: 1,
  horizontalDilution: 1,
  originValidated: 1,
  positionErrorM: 8.26,
  velocityErrorMps: 0.43,
  ephemerisStatus: 73,
  firmwareStatus: 1,
};
const FIX = {
  dataAvailable: 7,
  state: 1,
  carrierToNoiseDbHz: 28,
  satelliteCount: 9,
  // We assume satellites 1 to 9, all with the same signal strength.
  channels: Array.from({ length: 9 }, (_, index) => [index + 1, 28]).flat(),
};

const zeroed = (names: string[]): object =>
  Object.fromEntries(names.map((name) => [name, name === 'channels' ? [] : 0]));
const NO_FIX = zeroed(Object.keys(FIX));
const NO_RECEIVER = zeroed(Object.keys(OPTIONS.gps.fields));

export const GPS_FILLERS: Fillers = {
  gps(fields, { quadrotor }, { clockMs, gps }) {
    // A real drone sends the option with no receiver too, and then it is almost all zeros.
    if (!gps) return void Object.assign(fields, NO_RECEIVER);
    const { origin, hasArrived } = gps;
    const { positionM, velocityMps, hasFix, ageMs } = quadrotor.sensors.gps;
    const { latitudeDeg, longitudeDeg } = coordinatesOf(positionM.x, positionM.y, origin);
    const speedMps = Math.sqrt(velocityMps.x ** 2 + velocityMps.y ** 2);
    const courseDeg = (Math.atan2(velocityMps.y, velocityMps.x) * DEG_PER_RAD + 360) % 360;
    fields.latitudeDeg = fields.fusedLatitudeDeg = latitudeDeg;
    fields.longitudeDeg = fields.fusedLongitudeDeg = longitudeDeg;
    fields.elevationM = origin.elevationM - positionM.z;
    fields.originLatitudeDeg = origin.latitudeDeg;
    fields.originLongitudeDeg = origin.longitudeDeg;
    fields.waypointValidated = Number(hasArrived);
    fields.speedMps = speedMps;
    fields.courseDeg = speedMps < MIN_COURSE_SPEED_MPS ? 0 : courseDeg;
    fields.lastFrameTimestamp = packTime(Math.max(clockMs - ageMs, 0));
    if (!fields.plugged || Boolean(fields.state) !== hasFix) Object.assign(fields, RECEIVER, hasFix ? FIX : NO_FIX);
  },
};
