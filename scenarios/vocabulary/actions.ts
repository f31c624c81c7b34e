import * as z from 'zod';
import { LINK_NAMES, TCP_LINK_NAMES } from '../../protocol/ports.ts';
import { commandPattern, ONLY_IF_VALID, stateBits } from './conditions.ts';
import {
  degrees,
  duration,
  kilobitsPerS,
  megabytesUpTo,
  metresPerS,
  percent,
  point,
  signedDuration,
} from './quantities.ts';
import { EMERGENCY_CAUSES } from './state.ts';

/** The unit of a fault's `size`, for each sensor. */
const SENSOR_UNITS = {
  gyro: 'deg/s',
  accelerometer: 'm/s²',
  magnetometer: 'gauss',
  barometer: 'Pa',
  sonar: 'm',
  flow: 'm/s',
  gps: 'm',
} as const;

const onlyTrue = z.literal(true, 'Write true. To end it, give it a "for" or use "undo".');
const velocityChangeMps = z.number().min(-20).max(20).meta({ 'x-unit': 'm/s' });
const from = degrees.prefault(0).describe('Where it blows from, in degrees clockwise from +x.');

/** An object schema with a shorthand: the value of `key` alone may be written in place of the whole object. */
function withShorthand<Key extends string, Shape extends Record<Key, z.ZodType>>(key: Key, shape: Shape) {
  const whole = z.strictObject(shape);
  const bare = shape[key].transform((value) => whole.parse({ [key]: value }));
  return z.union([whole, bare as z.ZodType<z.output<typeof whole>, z.input<Shape[Key]>>]);
}

const sensor = z
  .strictObject({
    name: z.enum(Object.keys(SENSOR_UNITS) as (keyof typeof SENSOR_UNITS)[]).meta({ title: 'Sensor' }),
    fault: z
      .enum(['off', 'stuck', 'bias', 'step', 'noise'])
      .describe('A bias creeps in over 5 s; a step comes at once.'),
    size: z
      .number()
      .min(-10_000)
      .max(10_000)
      .meta({ 'x-unit': { dependsOn: 'name', units: SENSOR_UNITS } })
      .optional()
      .describe(
        `The size of the error, or the standard deviation of noise. Units: ${Object.entries(SENSOR_UNITS)
          .map(([name, unit]) => `${name} ${unit}`)
          .join(', ')}.`,
      ),
    axis: z
      .enum(['x', 'y', 'z'])
      .optional()
      .describe('The axis of a bias or step: x forward (the default), y right, z down.'),
  })
  .refine(({ fault, size }) => (fault === 'off' || fault === 'stuck') === (size === undefined), {
    path: ['size'],
    error: 'A bias, a step and noise need a size; off and stuck take none.',
  });

const USB_KEY_MEGABYTES = 4000;

const usbKey = z.union([
  z.strictObject({
    free: megabytesUpTo(USB_KEY_MEGABYTES)
      .prefault(USB_KEY_MEGABYTES)
      .describe('The room on the key, in MB. With 100 or less, a recording goes to the client instead.'),
  }),
  onlyTrue.transform(() => ({ free: USB_KEY_MEGABYTES })),
]);

const clockOffset = z.union([
  z
    .strictObject({
      navdata: signedDuration.optional().describe('Shifts the clock in navdata.'),
      video: signedDuration.optional().describe('Shifts the clock in video headers.'),
    })
    .refine(({ navdata, video }) => navdata !== undefined || video !== undefined, {
      error: 'Give "navdata", "video" or both.',
      ...ONLY_IF_VALID,
    }),
  signedDuration.transform((offsetMs) => ({ navdata: offsetMs, video: offsetMs })),
]);

const link = z
  .strictObject({
    direction: z.enum(['both', 'up', 'down']).default('both').describe('Up is from the client to the drone.'),
    port: z.enum(['all', ...LINK_NAMES]).default('all'),
    loss: percent.optional().describe('The share of datagrams that is lost.'),
    burst: z
      .number()
      .min(1)
      .max(10_000)
      .meta({ 'x-unit': 'packets' })
      .optional()
      .describe('The mean number of datagrams that are lost in a row.'),
    latency: duration.optional(),
    jitter: duration.optional().describe('A further delay of up to this much. It keeps the order.'),
    reorder: percent.optional().describe('The share of datagrams that is overtaken by the next.'),
    duplicate: percent.optional().describe('The share of datagrams that arrives twice.'),
    bandwidth: kilobitsPerS.optional().describe('In kbit/s.'),
    blackout: z.boolean().optional().describe('Nothing gets through.'),
  })
  .refine(({ direction: _, port: __, ...faults }) => Object.values(faults).some((value) => value !== undefined), {
    error: 'Give loss, latency, jitter, reorder, duplicate, bandwidth or blackout.',
    ...ONLY_IF_VALID,
  })
  .refine(({ burst, loss }) => burst === undefined || loss !== undefined, {
    path: ['burst'],
    error: 'Give a loss too.',
  });

export type Group = 'drone' | 'sensors' | 'world' | 'link' | 'data';

/** The dashboard makes an action's controls from its title, its examples and the `x-unit` of each number. */
const verb = <Schema extends z.ZodType>(
  group: Group,
  title: string,
  schema: Schema,
  description: string,
  ...examples: z.input<Schema>[]
) => schema.optional().meta({ title, description, examples, 'x-group': group });

const VERBS = {
  battery: verb('drone', 'Battery charge', percent, 'Sets the charge. Undoing it restores the earlier charge.', '15%'),
  batteryDrain: verb(
    'drone',
    'Battery drain',
    z.number().min(0).max(1000).meta({ 'x-unit': '×' }),
    'Drains the battery this many times as fast. With 0 it does not drain.',
    20,
  ),
  emergency: verb(
    'drone',
    'Emergency',
    z.enum(EMERGENCY_CAUSES),
    'Cuts the motors and starts an emergency, which lasts until the client clears it or you undo it.',
    'cutout',
  ),
  cutout: verb(
    'drone',
    'Blocked rotor',
    onlyTrue,
    'Something blocks a rotor: the drone cuts out, and does so again at each take-off.',
    true,
  ),
  motor: verb(
    'drone',
    'Weak motor',
    z.strictObject({
      number: z
        .literal([1, 2, 3, 4, 'all'])
        .meta({ title: 'Motor' })
        .describe('1 front left, 2 front right, 3 rear right, 4 rear left.'),
      power: percent.prefault(0).describe('The share of its thrust that is left; 0 is dead.'),
    }),
    'Weakens or kills a motor.',
    { number: 1, power: '80%' },
  ),
  reboot: verb(
    'drone',
    'Reboot',
    onlyTrue,
    'Cuts the power for 3 s. The motors stop, connections are reset, and only stored settings and files are kept.',
    true,
  ),
  softwareFault: verb(
    'drone',
    'Software fault',
    onlyTrue,
    'The firmware reports a software fault: the drone lands and will not take off.',
    true,
  ),
  usbKey: verb(
    'drone',
    'USB key',
    usbKey,
    'Plugs in a USB key of 4 GB, which takes recordings if video:video_on_usb is set.',
    true,
    { free: '50MB' },
  ),
  unplugGps: verb(
    'drone',
    'No GPS receiver',
    onlyTrue,
    'Unplugs the GPS receiver. The GPS option of navdata is then all zeros, and waypoints are not flown.',
    true,
  ),
  resetButton: verb(
    'drone',
    'Reset button',
    onlyTrue,
    'Presses the button under the battery, which ends the pairing with a device.',
    true,
  ),
  stateBits: verb(
    'drone',
    'Forced state bit',
    stateBits,
    'Forces bits of the navdata state word, and changes nothing else.',
    {
      tooMuchWind: true,
    },
  ),

  sensor: verb(
    'sensors',
    'Broken sensor',
    sensor,
    'Breaks a sensor. The autopilot flies on what it reads.',
    { name: 'sonar', fault: 'off' },
    { name: 'gyro', fault: 'bias', size: 5, axis: 'z' },
  ),
  headingJump: verb(
    'sensors',
    'Heading jump',
    degrees,
    'On the ground, navdata gives a wrong heading. At the next lift-off it jumps by this angle to the true heading, and the fault ends.',
    120,
  ),

  wind: verb(
    'world',
    'Wind',
    z.strictObject({
      speed: metresPerS,
      from,
      gusts: metresPerS.prefault(0).describe('The standard deviation of its random gusts.'),
    }),
    'A wind for every drone. Several add up.',
    { speed: 2, from: 90, gusts: 0.5 },
  ),
  gust: verb(
    'world',
    'Gust',
    z.strictObject({ speed: metresPerS, from }),
    'One gust that swells and fades within 2 s.',
    {
      speed: 4,
      from: 90,
    },
  ),
  shove: verb(
    'world',
    'Shove',
    z.tuple([velocityChangeMps, velocityChangeMps, velocityChangeMps], 'Write [x, y, z] in m/s.'),
    'Adds this velocity within 0.1 s, in m/s along x, y and z.',
    [0, 1.5, 0],
  ),
  place: verb(
    'world',
    'Place the drone',
    z.strictObject({
      at: point.refine(([, , z = 0]) => z >= 0, 'Put it on or above the ground, where z is 0.'),
      yaw: degrees.optional(),
      roll: degrees.prefault(0),
      pitch: degrees.prefault(0),
      hold: z.boolean().default(false).describe('Keeps it there, as a hand would.'),
    }),
    'Puts the drone somewhere, at rest. Undoing it moves the drone back.',
    { at: [1, 0, 1], yaw: 90 },
  ),
  move: verb(
    'world',
    'Move an object',
    z
      .strictObject({ name: z.string(), at: point.optional(), yaw: degrees.optional() })
      .refine(({ at, yaw }) => at !== undefined || yaw !== undefined, {
        error: 'Give "at", "yaw" or both.',
        ...ONLY_IF_VALID,
      }),
    'Moves a named tag, poster or obstacle of the world.',
    { name: 'roundel', at: [0, 0] },
  ),

  link: verb(
    'link',
    'Bad link',
    link,
    'Makes the Wi-Fi lose or delay data.',
    { loss: '30%', latency: '80ms' },
    { blackout: true },
  ),
  loseCommand: verb(
    'link',
    'Lost command',
    withShorthand('matching', {
      matching: commandPattern.meta({ title: 'Command' }),
      times: z.int().min(1).meta({ 'x-unit': '×' }).default(1),
    }),
    'Loses the next matching command, and ends by itself.',
    'CONFIG',
    { matching: 'land', times: 5 },
  ),
  tcp: verb(
    'link',
    'TCP fault',
    z.strictObject({
      fault: z
        .enum(['stall', 'reset', 'cut', 'slice'])
        .describe(
          'A stall sends nothing. A reset aborts the connection, and a cut closes it inside a frame. A slice sends data in small pieces.',
        ),
      port: z.enum(TCP_LINK_NAMES).default('video'),
      bytes: z
        .int()
        .min(1)
        .max(65_536)
        .meta({ title: 'Slice size', 'x-unit': 'bytes' })
        .default(100)
        .describe('The size of a slice.'),
    }),
    'Disturbs the connections of a TCP port.',
    { fault: 'stall', port: 'video' },
  ),
  clientLag: verb(
    'link',
    'Busy client',
    duration,
    "The client's computer is busy: a quarter of the client's waits end late, by up to this much. It needs the virtual clock.",
    '20ms',
  ),

  corruptNavdata: verb(
    'data',
    'Damaged navdata',
    withShorthand('fault', {
      fault: z.enum(['checksum', 'unknownTag', 'zeroSize', 'truncated', 'stale']),
      garbled: z.boolean().default(false).describe('The packet also holds wrong state bits and measurements.'),
      share: percent.prefault(100).describe('The share of packets that is damaged.'),
    }),
    'Damages navdata packets.',
    'checksum',
    { fault: 'truncated', share: '20%' },
  ),
  withholdAck: verb(
    'data',
    'No ACK for configuration',
    onlyTrue,
    'Configuration writes work, but do not set the ACK bit.',
    true,
  ),
  corruptVideo: verb(
    'data',
    'Damaged video frames',
    percent,
    'Damages this share of the video frames, and leaves their framing whole.',
    '20%',
  ),
  clockOffset: verb(
    'data',
    'Clock offset',
    clockOffset,
    "Shifts the drone's clock in both navdata and video headers. Use the fields to shift only one.",
    '-5s',
    { video: '5s' },
  ),
};

export type Verb = keyof typeof VERBS;
export const VERB_NAMES = Object.keys(VERBS) as Verb[];

export const ACTION_KEYS = {
  ...VERBS,
  undo: z
    .union([z.enum(['all', ...VERB_NAMES]), z.int().min(1)])
    .optional()
    .meta({
      description: 'Undoes the active faults of this kind. It also takes "all", or the id of one fault.',
      examples: ['link', 'all'],
    }),
  for: duration.optional().meta({ description: 'Undoes the action after this time.', examples: ['5s'] }),
};

const actionObject = z.strictObject(ACTION_KEYS);

/** Changes a drone or its world: one verb, and perhaps a `for`. */
export type Action = z.input<typeof actionObject>;
/** An action after parsing: quantities are numbers in the units of quantities.ts, and defaults are filled in. */
export type ParsedAction = z.output<typeof actionObject>;

/** Returns an error message if the action's combination of keys is invalid. */
export function actionKeysProblem(action: ParsedAction): string | undefined {
  const verbs = [...VERB_NAMES, 'undo' as const].filter((name) => action[name] !== undefined);
  if (verbs.length === 0) return 'Give something to do, as in { battery: 15 }.';
  if (verbs.length > 1) return `Do one thing at a time, not ${verbs.join(' and ')}.`;
  if (action.for === 0) return 'Give "for" a time above 0, or leave it out.';
  return action.undo !== undefined && action.for !== undefined ? 'An undo takes no "for".' : undefined;
}

export const actionSchema = actionObject
  .refine((action) => !actionKeysProblem(action), {
    error: ({ input }) => actionKeysProblem(input as ParsedAction),
    ...ONLY_IF_VALID,
  })
  .meta({ id: 'Action' });

/** An action that is in effect. */
export interface Fault {
  id: number;
  /** The action as the caller wrote it. */
  action: Action;
  sinceMs: number;
  /** The simulated time at which the fault ends by itself, or `null` if it does not. */
  untilMs: number | null;
}
