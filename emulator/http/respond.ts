import type { IncomingMessage, ServerResponse } from 'node:http';
import { STEP_MS } from '../../physics/maths.ts';
import { checkValue } from '../../scenarios/support/check-value.ts';
import { didYouMean, escapedJson, printable } from '../../scenarios/support/text.ts';
import { UsageError } from '../../scenarios/support/usage-error.ts';
import type { Emulator } from '../live/emulator.ts';
import { readBody } from './body.ts';
import { DRONE_ROUTES } from './drone-routes.ts';
import { EMULATOR_ROUTES } from './emulator-routes.ts';
import { checkHostAndOrigin, refuseUnauthorised } from './guard.ts';
import { HttpError } from './http-error.ts';
import { describeApi } from './openapi.ts';
import { sendPageFile } from './page-files.ts';
import { queryOf, type Route, route } from './route.ts';

export const ROUTES: Route[] = [
  ...DRONE_ROUTES,
  ...EMULATOR_ROUTES,
  route({
    method: 'GET',
    path: '/api/openapi.json',
    summary: 'This API in OpenAPI 3.1.',
    handle: () => describeApi(ROUTES),
  }),
];

/** Answers one request, and never rejects. */
export async function respond(
  emulator: Emulator,
  token: string | undefined,
  request: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  // A pending answer may be written in any tick, so virtual time waits for the client after each one.
  const { time } = emulator;
  const noteOutput = (): void => time.noteOutput();
  if (time.isVirtual) response.on('close', time.every(STEP_MS, noteOutput)).on('finish', noteOutput);
  noteOutput();
  response.setHeader('x-content-type-options', 'nosniff').setHeader('cache-control', 'no-store');
  try {
    checkHostAndOrigin(request, token);
    if (!request.url?.startsWith('/')) throw new UsageError('Ask for a path, such as /api/state.');
    const url = new URL(`http://localhost${request.url}`);
    if (!/^\/api(\/|$)/.test(url.pathname)) return await sendPageFile(url.pathname, request, response);
    refuseUnauthorised(request, url, token);
    const answer = await callRoute(findRoute(request.method, url.pathname), emulator, url, request, response);
    if (!response.headersSent) sendJson(response, 200, answer);
  } catch (error) {
    const { status, message, headers } = toHttpError(error as Error, emulator);
    if (response.headersSent) response.destroy();
    else sendJson(response, status, { error: message }, headers);
  }
}

function toHttpError(error: Error, emulator: Emulator): HttpError {
  if (error instanceof HttpError) return error;
  if (emulator.isClosing) return new HttpError(503, 'The emulator is closing.');
  if (error instanceof UsageError) return new HttpError(400, error.message);
  emulator.notice(`An HTTP request failed: ${error.stack}`);
  return new HttpError(500, error.message);
}

function findRoute(method: string | undefined, path: string): Route {
  const here = ROUTES.filter((each) => each.path === path);
  const found = here.find((each) => each.method === method);
  if (found) return found;
  const allow = here.map((each) => each.method).join(', ');
  if (allow) throw new HttpError(405, `${path} takes ${allow}, not ${method}.`, { allow });
  const hint = didYouMean(
    path,
    ROUTES.map((each) => each.path),
  );
  throw new HttpError(404, `There is no ${printable(path)}.${hint || ' /api/openapi.json lists what there is.'}`);
}

async function callRoute(
  found: Route,
  emulator: Emulator,
  url: URL,
  request: IncomingMessage,
  response: ServerResponse,
): Promise<unknown> {
  const given = [...url.searchParams]
    .filter(([name]) => name !== 'token')
    .map(([name, text]) => [name, parseQueryValue(text)]);
  const query = checkValue(Object.fromEntries(given), queryOf(found), 'query');
  const drone = emulator.drones[Number(query.drone ?? 1) - 1];
  if (!drone) throw new UsageError(`There is no drone ${query.drone}. Use a number up to ${emulator.drones.length}.`);
  const body = found.body && (await readBody(request));
  const mistake = found.body?.explainMistake?.(body);
  if (mistake) throw new UsageError(mistake);
  if (found.body) checkValue(body, found.body.schema, found.body.name);
  return found.handle({ emulator, drone, query, body, request, response });
}

function parseQueryValue(text: string): string | number | boolean {
  if (/^(true|false)$/i.test(text)) return text.toLowerCase() === 'true';
  return /^-?\d+$/.test(text) ? Number(text) : text;
}

function sendJson(response: ServerResponse, status: number, value: unknown, headers?: Record<string, string>): void {
  const text = `${escapedJson(value)}\n`;
  response.writeHead(status, {
    ...headers,
    'content-type': 'application/json',
    'content-length': Buffer.byteLength(text),
  });
  response.end(text);
}
