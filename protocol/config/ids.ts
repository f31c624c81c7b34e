import { crc32 } from 'node:zlib';

/** The id of the application, profile and session that a drone starts with. */
export const DEFAULT_ID = '00000000';

/**
 * The CRC-32 of the UTF-8 text, as 8 lower-case hex digits. Clients make ids this way; the drone only compares them.
 */
export function crc32Id(text: string): string {
  return crc32(text).toString(16).padStart(8, '0');
}

/** The id that the SDK gives an application (ardrone_gen_ids.c). */
export function applicationId(name: string, sdkVersion = '2.0'): string {
  return crc32Id(`${name}:${sdkVersion}`);
}

/** The id that the SDK gives a user. An empty name gives the default id. */
export function profileId(user: string): string {
  return crc32Id(user);
}
