import type { ServerResponse } from 'node:http';

export const EVENT_STREAM = 'text/event-stream';

/** Returns a signal that aborts when the response is complete or the client has disconnected. */
export function closeSignal(response: ServerResponse): AbortSignal {
  const controller = new AbortController();
  if (response.destroyed) controller.abort();
  response.on('close', () => controller.abort());
  return controller.signal;
}

/**
 * Begins a stream of server-sent events. `start` is given a function that sends one, and returns a clean-up function.
 */
export function openStream(
  response: ServerResponse,
  start: (send: (json: string, name?: string) => void) => () => void,
): undefined {
  response.writeHead(200, { 'content-type': EVENT_STREAM }).flushHeaders();
  if (response.destroyed) return;
  const stop = start((json, name) => void response.write(`${name ? `event: ${name}\n` : ''}data: ${json}\n\n`));
  response.on('close', stop);
}
