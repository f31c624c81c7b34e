import { DEG_PER_RAD } from '../../physics/maths.ts';

interface Coordinates {
  latitudeDeg: number;
  longitudeDeg: number;
}

/** Where on Earth a world's origin is. The world's +x is north. */
export interface Location extends Coordinates {
  elevationM: number;
}

/** This is in the open Atlantic, so that it is nobody's address. */
export const DEFAULT_LOCATION: Location = { latitudeDeg: 45, longitudeDeg: -30, elevationM: 0 };
/** Nearer to a pole, a flat world no longer maps to latitude and longitude. */
export const MAX_LATITUDE_DEG = 85;

const EARTH_RADIUS_M = 6_371_000;
const LATITUDE_DEG_PER_M = DEG_PER_RAD / EARTH_RADIUS_M;

const longitudeDegPerM = ({ latitudeDeg }: Location): number =>
  LATITUDE_DEG_PER_M / Math.cos(latitudeDeg / DEG_PER_RAD);
const wrapLongitude = (deg: number): number => deg - 360 * Math.round(deg / 360);

export const coordinatesOf = (northM: number, eastM: number, origin: Location): Coordinates => ({
  latitudeDeg: origin.latitudeDeg + northM * LATITUDE_DEG_PER_M,
  longitudeDeg: wrapLongitude(origin.longitudeDeg + eastM * longitudeDegPerM(origin)),
});

export const offsetOf = (place: Coordinates, origin: Location): { northM: number; eastM: number } => ({
  northM: (place.latitudeDeg - origin.latitudeDeg) / LATITUDE_DEG_PER_M,
  eastM: wrapLongitude(place.longitudeDeg - origin.longitudeDeg) / longitudeDegPerM(origin),
});
