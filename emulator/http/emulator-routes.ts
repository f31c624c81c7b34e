import * as z from 'zod';
import { builtInScenarioNames, loadScenario } from '../../scenarios/files/load-scenario.ts';
import type { ScenarioRun } from '../../scenarios/runner/scenario-run.ts';
import { scenarioSchema } from '../../scenarios/runner/schema.ts';
import { printable } from '../../scenarios/support/text.ts';
import type { Emulator } from '../live/emulator.ts';
import { runPageOf } from '../trace/html.ts';
import { RECENT_FLIGHT } from '../trace/trace-builder.ts';
import * as answers from './answers.ts';
import { HttpError } from './http-error.ts';
import { type Route, route } from './route.ts';
import { aboutOf, clockOf } from './topics.ts';

const NO_SCENARIO = 'No scenario has been started.';

function latestRun({ scenario }: Emulator): ScenarioRun {
  if (!scenario) throw new HttpError(409, `${NO_SCENARIO} POST one to /api/scenario.`);
  return scenario;
}

function explainWrappedName(body: unknown): string | undefined {
  const { name, scenario = name, ...rest } = Object(body);
  if (typeof scenario !== 'string' || Object.keys(rest).length > 0) return undefined;
  return `A built-in scenario is named by a bare JSON string. Send "${printable(scenario)}", with its quotes, as the whole body.`;
}

/** The routes that act on the whole emulator. Most mirror a member of `Emulator`. */
export const EMULATOR_ROUTES: Route[] = [
  route({
    method: 'GET',
    path: '/api/emulator',
    summary: 'The versions, and where each drone listens.',
    answer: answers.about,
    handle: ({ emulator }) => aboutOf(emulator),
  }),
  route({
    method: 'GET',
    path: '/api/world',
    summary: 'The world, with each object at its current position.',
    handle: ({ emulator }) => emulator.world,
  }),
  route({
    method: 'GET',
    path: '/api/report.html',
    summary: 'The flight so far, or its last 12 minutes, as a page that opens from disk.',
    contentTypes: ['text/html'],
    handle({ emulator, response }) {
      const page = runPageOf(emulator.keepTrace(RECENT_FLIGHT).build({ source: 'live', ending: 'running' }));
      const headers = { 'content-type': 'text/html; charset=utf-8', 'content-length': Buffer.byteLength(page) };
      response.writeHead(200, { ...headers, 'content-disposition': 'attachment; filename="flight.html"' }).end(page);
    },
  }),
  route({
    method: 'POST',
    path: '/api/reset',
    summary:
      'Puts the world and every drone back as they were at the start. With `hovering`, the drones start in a hover.',
    body: { name: 'reset', schema: z.strictObject({ hovering: z.boolean().optional() }) },
    answer: answers.state,
    handle({ emulator, body }) {
      emulator.simulation.resetTo(body);
      return emulator.drone.state;
    },
  }),
  route({
    method: 'GET',
    path: '/api/clock',
    summary: 'Simulated time, its speed, and whether it is paused.',
    answer: answers.clock,
    handle: ({ emulator }) => clockOf(emulator),
  }),
  route({
    method: 'POST',
    path: '/api/clock',
    summary: 'Sets the speed, pauses or resumes.',
    body: { name: 'clock', schema: z.strictObject({ speed: z.number().optional(), paused: z.boolean().optional() }) },
    answer: answers.clock,
    handle({ emulator, body: { speed, paused } }) {
      if (speed !== undefined) emulator.clock.speed = speed;
      if (paused !== undefined) emulator.clock[paused ? 'pause' : 'resume']();
      return clockOf(emulator);
    },
  }),
  route({
    method: 'POST',
    path: '/api/step',
    summary: 'Pauses, and advances simulated time by the given duration.',
    body: {
      name: 'step',
      schema: z.strictObject({
        durationMs: z.number().min(0),
        watchdogs: z.boolean().optional().describe('Whether the step counts as silence from the client.'),
      }),
    },
    answer: answers.clock,
    handle({ emulator, body: { durationMs, watchdogs } }) {
      emulator.clock.step(durationMs, { watchdogs });
      return clockOf(emulator);
    },
  }),
  route({
    method: 'GET',
    path: '/api/scenarios',
    summary: 'The built-in scenarios.',
    answer: answers.scenarioList,
    handle: () => builtInScenarioNames().map((name) => ({ name, description: loadScenario(name).description })),
  }),
  route({
    method: 'POST',
    path: '/api/scenario',
    summary: "Starts a scenario from the present state: give a built-in one's name, or a whole scenario as JSON.",
    query: { expectations: z.boolean().default(true).describe('With false, only the faults are kept.') },
    // File paths are not accepted, so that a request cannot make the emulator read a file.
    body: {
      name: 'scenario',
      schema: z.union([z.string().pipe(z.enum(builtInScenarioNames())), scenarioSchema]),
      explainMistake: explainWrappedName,
    },
    answer: answers.scenarioResult,
    handle: ({ emulator, body, query: { expectations } }) => emulator.run(body, { expectations }).result,
  }),
  route({
    method: 'GET',
    path: '/api/scenario',
    summary: 'The progress or result of the latest scenario.',
    query: { wait: z.boolean().default(false).describe('Answers only once there is a verdict.') },
    answer: answers.scenarioResult,
    conflict: NO_SCENARIO,
    async handle({ emulator, query }) {
      const run = latestRun(emulator);
      if (query.wait) await run.done;
      return run.result;
    },
  }),
  route({
    method: 'POST',
    path: '/api/scenario/finish',
    summary: 'Ends the latest scenario, which fails if steps are left.',
    answer: answers.scenarioResult,
    conflict: NO_SCENARIO,
    handle: ({ emulator }) => latestRun(emulator).finish('it was stopped'),
  }),
];
