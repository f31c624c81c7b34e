import { defineOption } from './declaration.ts';

/**
 * Drones with late 2.4 firmware send these two options after GPS. The SDK knows neither, so the names are ours, and
 * `decodeNavdata` lists them as unknown. The layout is read from the logs of three drones.
 */
export const LATE_OPTIONS = {
  unexplained: defineOption(28, 'tag_28', {
    value: ['u16', 'value'], // Always 0.
  }),
  commandEcho: defineOption(29, 'tag_29', {
    steers: ['i32', 'steers'], // Bit 0 of the last PCMD's flags.
    gaz: ['f32', 'gaz'],
    yaw: ['f32', 'yaw'],
    rollRad: ['f32', 'roll'], // Full stick is 20°, whatever the tilt limit.
    pitchRad: ['f32', 'pitch'],
    unexplained: ['f32', 'unexplained', 2], // Always 0.
  }),
};
