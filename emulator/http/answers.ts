// The schemas of the API's responses, for its OpenAPI description. The compiler checks the handlers against them.
import * as z from 'zod';
import { AT_COMMANDS, type AtName } from '../../protocol/at/commands.ts';
import { STATE_BITS, type StateBit } from '../../protocol/navdata/state.ts';
import { untimedEventSchema } from '../../scenarios/vocabulary/events.ts';
import { FINDING_CODES } from '../../scenarios/vocabulary/findings.ts';
import {
  EMERGENCY_CAUSES,
  FLIGHT_STATES,
  LINK_STATES,
  NAVDATA_MODES,
  STREAMS,
} from '../../scenarios/vocabulary/state.ts';

const timeMs = z.number().describe('Simulated time since the start.');
const vector = z.object({ x: z.number(), y: z.number(), z: z.number() });
const span = { count: z.int(), firstMs: timeMs, lastMs: timeMs };

export const state = z
  .object({
    timeMs,
    flight: z.enum(FLIGHT_STATES),
    position: vector.describe('In metres: x is ahead of a drone at its start, y to its left, z up.'),
    velocity: vector.describe('In metres per second.'),
    attitude: z.object({ rollRad: z.number(), pitchRad: z.number(), yawRad: z.number() }),
    battery: z.number().describe('Percent.'),
    emergency: z.enum(EMERGENCY_CAUSES).nullable(),
    crashed: z.boolean(),
    hull: z.enum(['indoor', 'outdoor']),
    powered: z.boolean(),
    leds: z.array(z.enum(['off', 'red', 'green', 'orange'])),
    link: z.enum(LINK_STATES),
    navdata: z.enum(NAVDATA_MODES),
    unacknowledged: z.string().nullable(),
    streaming: z.array(z.enum(STREAMS)),
    bits: z.array(z.enum(Object.keys(STATE_BITS) as StateBit[])),
  })
  .meta({ id: 'State' });

export const event = z
  .union(untimedEventSchema.options.map((option) => option.extend({ timeMs })))
  .meta({ id: 'Event' });

export const command = z
  .looseObject({ name: z.enum(Object.keys(AT_COMMANDS) as AtName[]), sequence: z.int(), ...span })
  .meta({ id: 'Command', description: 'Its arguments follow by name.' });

export const finding = z
  .object({
    code: z.enum(FINDING_CODES),
    level: z.enum(['warning', 'note']),
    cause: z.string(),
    cure: z.string(),
    ...span,
  })
  .meta({ id: 'Finding' });

export const fault = z
  .object({ id: z.int(), action: z.record(z.string(), z.unknown()), sinceMs: timeMs, untilMs: timeMs.nullable() })
  .meta({ id: 'Fault' });

export const intrinsics = z.object({
  width: z.int(),
  height: z.int(),
  focalXPx: z.number(),
  focalYPx: z.number(),
  centerXPx: z.number(),
  centerYPx: z.number(),
  distortion: z.unknown().describe("In OpenCV's order."),
});

export const clock = z.object({ timeMs, speed: z.number(), paused: z.boolean() }).meta({ id: 'Clock' });

const failure = z
  .object({ message: z.string(), details: z.array(z.string()), timeMs, breachMs: timeMs.optional() })
  .meta({ id: 'Failure' });
const outcome = z
  .object({
    label: z.string(),
    status: z.enum(['pending', 'running', 'passed', 'failed', 'skipped']),
    startMs: timeMs.optional(),
    endMs: timeMs.optional(),
    failure: failure.optional(),
  })
  .meta({ id: 'Outcome' });

export const scenarioResult = z
  .object({
    name: z.string(),
    status: z.enum(['running', 'passed', 'failed', 'skipped']),
    notApplicable: z.string().optional(),
    caveats: z.array(z.string()).optional(),
    steps: z.array(outcome),
    rules: z.array(outcome),
    failure: failure.optional(),
  })
  .meta({ id: 'ScenarioResult' });

export const scenarioList = z.array(z.object({ name: z.string(), description: z.string().optional() }));

export const about = z.object({
  version: z.string().describe('Of the emulator.'),
  model: z.enum(['1.0', '2.0']),
  firmware: z.string(),
  world: z.string().describe('As it was given at the start.'),
  drones: z.array(z.object({ host: z.string(), ports: z.record(z.string(), z.int().optional()) })),
});

export const pilot = z
  .object({ holder: z.enum(['nobody', 'pilot', 'client']).describe('Who is flying the drone.') })
  .meta({ id: 'Pilot' });

export const error = z.object({ error: z.string().describe('The cause, and the cure.') }).meta({ id: 'Error' });
