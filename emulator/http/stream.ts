import type { ServerResponse } from 'node:http';

export const EVENT_STREAM = 'text/event-stream';

/** Aborts when the caller has gone, or has had its answer. */
export function closeSignal(response: ServerResponse): AbortSignal {
  const controller = new AbortController();
  if (response.destroyed) controller.abort();
  response.on('close', () => controller.abort());
  return controller.signal;
}

/** Begins server-sent events. `start` gets the way to send one, and gives the way to stop. */
export function openStream(
  response: ServerResponse,
  start: (send: (json: string, name?: string) => void) => () => void,
): undefined {
  response.writeHead(200, { 'content-type': EVENT_STREAM }).flushHeaders();
  if (response.destroyed) return;
  const stop = start((json, name) => void response.write(`${name ? `event: ${name}\n` : ''}data: ${json}\n\n`));
  response.on('close', stop);
}
