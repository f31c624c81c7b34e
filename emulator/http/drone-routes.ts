import * as z from 'zod';
import { PORTS } from '../../protocol/ports.ts';
import { actionSchema } from '../../scenarios/vocabulary/actions.ts';
import { conditionSchema } from '../../scenarios/vocabulary/conditions.ts';
import { RECENT_FLIGHT } from '../trace/trace-builder.ts';
import * as answers from './answers.ts';
import { sendEvents, sendFeed } from './feeds.ts';
import { HttpError } from './http-error.ts';
import { pilotInputSchema, pilotOf } from './pilot.ts';
import { type Route, route } from './route.ts';
import { sendSnapshot } from './snapshots.ts';
import { closeSignal, EVENT_STREAM } from './stream.ts';

const side = z.int().min(2).optional().describe('In pixels, and even. With one side given, the other follows.');
const picture = { camera: z.enum(['front', 'bottom']).optional(), width: side, height: side };

/** The routes that act on one drone. Most mirror a member of `Drone`. */
export const DRONE_ROUTES: Route[] = [
  route({
    method: 'GET',
    path: '/api/state',
    summary: 'The true state of the drone, without sensor errors.',
    answer: answers.state,
    handle: ({ drone }) => drone.state,
  }),
  route({
    method: 'POST',
    path: '/api/actions',
    summary: 'Applies an action. `{"undo": ID}` undoes it.',
    body: { name: 'action', schema: actionSchema },
    answer: z.object({ id: z.int().describe('Of the fault; 0 after an undo.') }),
    handle: ({ drone, body }) => ({ id: drone.apply(body).id }),
  }),
  route({
    method: 'GET',
    path: '/api/faults',
    summary: 'The actions that are in effect.',
    answer: z.array(answers.fault),
    handle: ({ drone }) => drone.faults,
  }),
  route({
    method: 'POST',
    path: '/api/wait',
    summary: 'Answers with the state as soon as a condition holds.',
    query: { timeoutMs: z.int().min(0).default(30_000).describe('Of simulated time.') },
    body: { name: 'condition', schema: conditionSchema },
    answer: answers.state,
    conflict: 'The time ran out.',
    handle: ({ drone, body, query: { timeoutMs }, response }) =>
      drone.waitFor(body, { timeoutMs, signal: closeSignal(response) }).catch(({ message }: Error) => {
        throw new HttpError(409, message);
      }),
  }),
  route({
    method: 'GET',
    path: '/api/events',
    summary: 'The last 1000 events, or a stream of new ones.',
    query: { follow: z.boolean().optional().describe('Streams, as `Accept: text/event-stream` does.') },
    answer: z.array(answers.event),
    contentTypes: [EVENT_STREAM],
    handle: ({ drone, query, request, response }) =>
      (query.follow ?? request.headers.accept?.includes(EVENT_STREAM)) ? sendEvents(drone, response) : drone.events,
  }),
  route({
    method: 'GET',
    path: '/api/commands',
    summary: 'The last 1000 accepted commands, with repeats counted.',
    answer: z.array(answers.command),
    handle: ({ drone }) => drone.commands,
  }),
  route({
    method: 'GET',
    path: '/api/findings',
    summary: 'What the client did that a real drone would ignore, refuse or merely tolerate.',
    answer: z.array(answers.finding),
    handle: ({ drone }) => drone.findings,
  }),
  route({
    method: 'GET',
    path: '/api/config',
    summary: 'Every configuration key with its value.',
    answer: z.record(z.string(), z.string()),
    handle: ({ drone }) => drone.config,
  }),
  route({
    method: 'GET',
    path: '/api/snapshot',
    summary: 'What a camera sees. The header `Ardrone-Tags` lists the tags detected in it.',
    query: { ...picture, format: z.enum(['png', 'jpeg']).default('png') },
    contentTypes: ['image/png', 'image/jpeg'],
    handle: ({ emulator, drone, query: { camera, width, height, format }, response }) =>
      sendSnapshot(drone, emulator.time, { camera, width, height, format }, response),
  }),
  route({
    method: 'GET',
    path: '/api/intrinsics',
    summary: "A camera's calibration.",
    query: picture,
    answer: answers.intrinsics,
    handle: ({ drone, query: { camera, width, height } }) => drone.intrinsics({ camera, width, height }),
  }),
  route({
    method: 'POST',
    path: '/api/datagrams',
    summary: 'Hands the drone a datagram, such as AT commands.',
    body: {
      name: 'datagram',
      schema: z.strictObject({
        port: z.literal([PORTS.at, PORTS.navdata, PORTS.video]).optional().describe(`${PORTS.at} if left out.`),
        text: z
          .string()
          .max(65_507)
          .regex(/^[^\u0100-\uffff]*$/, 'Use characters up to U+00FF, one for each byte.'),
      }),
    },
    answer: answers.state,
    handle({ drone, body: { port = PORTS.at, text } }) {
      drone.receive(port, text);
      return drone.state;
    },
  }),
  route({
    method: 'POST',
    path: '/api/pilot',
    summary: 'Flies the drone with a built-in client. The sticks centre after 0.5 s without a call.',
    body: { name: 'order', schema: pilotInputSchema },
    answer: answers.pilot,
    handle({ emulator, drone, body }) {
      const pilot = pilotOf(emulator, drone);
      pilot.applyInput(body);
      return { holder: pilot.holder };
    },
  }),
  route({
    method: 'GET',
    path: '/api/feed',
    summary: 'A stream of everything that the dashboard shows.',
    contentTypes: [EVENT_STREAM],
    handle({ emulator, drone, response }) {
      // Whoever watches may want to save the flight.
      emulator.keepTrace(RECENT_FLIGHT);
      return sendFeed(emulator, drone, response);
    },
  }),
].map((each) => ({ ...each, perDrone: true }));
