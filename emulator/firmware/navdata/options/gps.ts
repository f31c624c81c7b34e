import { DEG_PER_RAD } from '../../../../physics/maths.ts';
import { type Fillers, packTime } from './filler.ts';

/**
 * The position of the world's origin. It is in the open Atlantic, so that it is nobody's address. The world's +x is
 * north.
 */
export const GPS_ORIGIN = { latitudeDeg: 45, longitudeDeg: -30, elevationM: 0 } as const;

const EARTH_RADIUS_M = 6_371_000;
const LATITUDE_DEG_PER_M = DEG_PER_RAD / EARTH_RADIUS_M;
const LONGITUDE_DEG_PER_M = LATITUDE_DEG_PER_M / Math.cos(GPS_ORIGIN.latitudeDeg / DEG_PER_RAD);
/** Below this speed the direction of travel is meaningless, so the course is reported as 0. */
const MIN_COURSE_SPEED_MPS = 0.05;

/** These values come from the only captured GPS packet (felixge/node-ar-drone). */
const FIX = {
  dataAvailable: 7,
  state: 1,
  carrierToNoiseDbHz: 28,
  satelliteCount: 9,
  // We assume satellites 1 to 9, all with the same signal strength.
  channels: Array.from({ length: 9 }, (_, index) => [index + 1, 28]).flat(),
};
const NO_FIX = {
  dataAvailable: 0,
  state: 0,
  carrierToNoiseDbHz: 0,
  satelliteCount: 0,
  channels: FIX.channels.map(() => 0),
};

export const GPS_FILLERS: Fillers = {
  gps(fields, { quadrotor }, status) {
    const { positionM, velocityMps, hasFix, ageMs } = quadrotor.sensors.gps;
    const speedMps = Math.sqrt(velocityMps.x ** 2 + velocityMps.y ** 2);
    const courseDeg = (Math.atan2(velocityMps.y, velocityMps.x) * DEG_PER_RAD + 360) % 360;
    fields.latitudeDeg = fields.fusedLatitudeDeg = GPS_ORIGIN.latitudeDeg + positionM.x * LATITUDE_DEG_PER_M;
    fields.longitudeDeg = fields.fusedLongitudeDeg = GPS_ORIGIN.longitudeDeg + positionM.y * LONGITUDE_DEG_PER_M;
    fields.elevationM = GPS_ORIGIN.elevationM - positionM.z;
    fields.speedMps = speedMps;
    fields.courseDeg = speedMps < MIN_COURSE_SPEED_MPS ? 0 : courseDeg;
    fields.lastFrameTimestamp = packTime(Math.max(status.clockMs - ageMs, 0));
    const reception = hasFix ? FIX : NO_FIX;
    if (fields.state !== reception.state) Object.assign(fields, reception);
  },
};
