import type { IncomingMessage, ServerResponse } from 'node:http';
import * as z from 'zod';
import type { Drone } from '../core/drone.ts';
import type { Emulator } from '../live/emulator.ts';

export interface Call<Query, Body> {
  emulator: Emulator;
  /** The one that `?drone=` names, or the first. */
  drone: Drone;
  query: Query;
  /** Checked, but as it was written, which is how the library takes it. */
  body: Body;
  request: IncomingMessage;
  response: ServerResponse;
}

/** One declaration checks a request, answers it, and describes it in OpenAPI. */
export interface Route<
  Query extends z.ZodRawShape = z.ZodRawShape,
  Body extends z.ZodType = z.ZodType,
  Answer extends z.ZodType = z.ZodType,
> {
  method: 'GET' | 'POST';
  path: `/api/${string}`;
  summary: string;
  /** Whether it takes `?drone=`. */
  perDrone?: true;
  query?: Query;
  /** `name` starts the paths in its error messages. `mistakeIn` words one that the schema would misread. */
  body?: { name: string; schema: Body; mistakeIn?(body: unknown): string | undefined };
  /** Of JSON. */
  answer?: Answer;
  /** Types that the handler writes by itself. */
  writes?: string[];
  /** When it answers 409. */
  conflict?: string;
  /** Gives what is sent as JSON, unless it has begun an answer of its own. */
  handle(
    call: Call<z.output<z.ZodObject<Query>>, z.input<Body>>,
  ): Maybe<Promise<Maybe<z.output<Answer>>> | z.output<Answer>>;
}

type Maybe<Value> = Value | undefined;

export const route = <Query extends z.ZodRawShape, Body extends z.ZodType, Answer extends z.ZodType>(
  declared: Route<Query, Body, Answer>,
): Route => declared as unknown as Route;

const drone = z.int().min(1).optional().describe("The drone's number, where there are several.");

export const queryOf = ({ query, perDrone }: Route): z.ZodObject =>
  z.strictObject({ ...query, ...(perDrone && { drone }) });
