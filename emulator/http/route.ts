import type { IncomingMessage, ServerResponse } from 'node:http';
import * as z from 'zod';
import type { Drone } from '../core/drone.ts';
import type { Emulator } from '../live/emulator.ts';

interface Call<Query, Body> {
  emulator: Emulator;
  /** The drone that `?drone=` names, or the first. */
  drone: Drone;
  query: Query;
  /** The body has been validated but not transformed, because the library takes its input form. */
  body: Body;
  request: IncomingMessage;
  response: ServerResponse;
}

/** One API route. The same declaration validates a request, answers it, and describes it in OpenAPI. */
export interface Route<
  Query extends z.ZodRawShape = z.ZodRawShape,
  Body extends z.ZodType = z.ZodType,
  Answer extends z.ZodType = z.ZodType,
> {
  method: 'GET' | 'POST';
  path: `/api/${string}`;
  summary: string;
  /** Whether the route takes `?drone=`. */
  perDrone?: true;
  query?: Query;
  /**
   * The request body. `name` prefixes the paths in validation errors. `explainMistake` returns a message for a mistake
   * that the schema would explain badly.
   */
  body?: { name: string; schema: Body; explainMistake?(body: unknown): string | undefined };
  /** The schema of the JSON response. */
  answer?: Answer;
  /** The content types of responses that the handler writes by itself. */
  contentTypes?: string[];
  /** Describes, for OpenAPI, when the route answers 409. */
  conflict?: string;
  /** Returns the value to send as JSON. That is ignored if the handler has begun a response by itself. */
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
