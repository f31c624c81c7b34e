import { readFile } from 'node:fs/promises';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { bundledFile } from '../../scenarios/files/package-file.ts';
import { printable } from '../../scenarios/support/text.ts';
import { HttpError } from './http-error.ts';

const FILES = new Map([
  ['/', { name: 'index.html', type: 'text/html; charset=utf-8' }],
  ['/main.js', { name: 'main.js', type: 'text/javascript; charset=utf-8' }],
  ['/main.css', { name: 'main.css', type: 'text/css; charset=utf-8' }],
  ['/icon.svg', { name: 'icon.svg', type: 'image/svg+xml' }],
]);

/** The page shows what clients have sent, so the browser is told to run and load nothing but our own files. */
const POLICY =
  "default-src 'self'; img-src 'self' data: blob:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

/** Sends one of the dashboard's built files. */
export async function sendPageFile(path: string, { method }: IncomingMessage, response: ServerResponse): Promise<void> {
  const file = FILES.get(path);
  if (!file)
    throw new HttpError(404, `There is no ${printable(path)}. The dashboard is at /, and the API under /api/.`);
  if (method !== 'GET' && method !== 'HEAD') throw new HttpError(405, `${path} takes GET.`, { allow: 'GET, HEAD' });
  const data = await readFile(bundledFile('dashboard', file.name));
  response.writeHead(200, {
    'content-type': file.type,
    'content-length': data.length,
    'content-security-policy': POLICY,
  });
  response.end(data);
}
