import * as z from 'zod';
import { FINDING_CODES } from './findings.ts';
import { EMERGENCY_CAUSES, FLIGHT_STATES, LINK_STATES, NAVDATA_MODES } from './state.ts';

/** Only the notices that a program may have to recognise have a code. */
const NOTICE_CODES = ['client-spins'] as const;
export type NoticeCode = (typeof NOTICE_CODES)[number];

const event = <const Type extends string, Fields extends z.ZodRawShape>(
  type: Type,
  description: string,
  fields: Fields,
) => z.object({ type: z.literal(type), ...fields }).describe(description);

export const untimedEventSchema = z.discriminatedUnion('type', [
  event('client', 'A client was heard for the first time since the link was last lost.', { address: z.string() }),
  event('link', 'The link changed state.', { link: z.enum(LINK_STATES) }),
  event('navdata', 'Navdata changed mode.', { navdata: z.enum(NAVDATA_MODES) }),
  event('config', 'The client changed a configuration key.', { key: z.string(), value: z.string() }),
  event('flight', 'The flight state changed.', { flight: z.enum(FLIGHT_STATES) }),
  event('emergency', 'An emergency began.', { cause: z.enum(EMERGENCY_CAUSES) }),
  event('crash', 'The drone hit something hard.', { speedMps: z.number() }),
  event('battery', 'The charge fell past a threshold.', { level: z.enum(['low', 'critical']), percent: z.number() }),
  event('leds', 'An LED animation began.', { animation: z.string() }),
  event('animation', 'A flight animation began.', { animation: z.string() }),
  event('waypoint', 'The drone set off for a GPS waypoint, or has arrived there.', {
    arrived: z.boolean(),
    distanceM: z.number(),
  }),
  event('userbox', 'The userbox started, stopped, was cancelled or took a picture.', {
    did: z.enum(['start', 'stop', 'cancel', 'picture']),
    path: z.string(),
  }),
  event(
    'usbRecording',
    'A recording to the USB key began, ended, or was lost because the key was unplugged or the power was cut.',
    {
      did: z.enum(['start', 'stop', 'lost']),
      path: z.string(),
    },
  ),
  event('file', 'A file was moved by FTP.', { did: z.enum(['download', 'upload']), path: z.string() }),
  event('power', 'The drone went off, or has booted.', { on: z.boolean() }),
  event('shell', 'A command was typed into the shell.', { command: z.string() }),
  event('firmware', 'The firmware was killed from the shell, or has started again.', { running: z.boolean() }),
  event('address', 'The drone moved to another address. It is null while the drone has none.', {
    address: z.string().nullable(),
  }),
  event('video', 'Video started or stopped.', { streaming: z.boolean() }),
  event('fault', 'An action took effect, or ended.', {
    id: z.int(),
    active: z.boolean(),
    action: z.record(z.string(), z.unknown()),
  }),
  event('step', "A scenario's step, or one of its always and never conditions, changed status.", {
    label: z.string(),
    status: z.enum(['pending', 'running', 'passed', 'failed', 'skipped']),
    message: z.string().optional(),
  }),
  event('reset', 'The simulation was reset.', {}),
  event('finding', 'The client caused a finding for the first time.', {
    code: z.enum(FINDING_CODES),
    level: z.enum(['warning', 'note']),
    cause: z.string(),
    cure: z.string(),
  }),
  event('notice', 'A message about the emulator itself, such as a missing ffmpeg.', {
    message: z.string(),
    code: z.enum(NOTICE_CODES).optional(),
  }),
]);

export const EVENT_TYPES = untimedEventSchema.options.map(({ shape }) => shape.type.value);

/** An event before its timestamp is added. */
export type UntimedEvent = z.output<typeof untimedEventSchema>;
export type DroneEvent = UntimedEvent & { timeMs: number };
