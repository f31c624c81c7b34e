import { createHash, timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { printable } from '../../scenarios/support/text.ts';
import { HttpError } from './http-error.ts';

const LOOPBACK_HOST = /^(localhost|127(\.\d{1,3}){3}|\[::1\])(:\d+)?$/i;

/**
 * Checks the Host and Origin headers. Any web page can send requests to loopback, and can read the answers by DNS
 * rebinding. Such a page cannot know the token, so if there is a token, any Host is accepted.
 */
export function checkHostAndOrigin(
  { headers: { host = '', origin } }: IncomingMessage,
  token: string | undefined,
): void {
  if (token === undefined && !LOOPBACK_HOST.test(host)) {
    throw new HttpError(
      403,
      `The host "${printable(host)}" is refused. Use 127.0.0.1 or localhost, or start with --token.`,
    );
  }
  if (origin !== undefined && origin.replace(/^https?:\/\//, '') !== host) {
    throw new HttpError(403, `Pages from ${printable(origin)} may not use this API. Call it from outside a browser.`);
  }
}

const digest = (text: string): Buffer => createHash('sha256').update(text).digest();

/**
 * Refuses cross-site requests and checks the token.
 * This guards only the API: the dashboard's files are not secret, and other pages may link to them.
 */
export function refuseUnauthorised({ headers }: IncomingMessage, url: URL, token: string | undefined): void {
  // Browsers fetch images and scripts without an Origin header, so Sec-Fetch-Site is checked too.
  if (headers['sec-fetch-site']?.endsWith('-site') && headers['sec-fetch-dest'] !== 'document') {
    throw new HttpError(403, 'Other pages may not use this API. Call it from outside a browser.');
  }
  if (token === undefined) return;
  const given = /^Bearer (.*)/i.exec(headers.authorization ?? '')?.[1] ?? url.searchParams.get('token');
  if (given !== null && timingSafeEqual(digest(given), digest(token))) return;
  const cause = given === null ? 'This emulator was started with a token.' : 'The token is wrong.';
  throw new HttpError(401, `${cause} Send it as "Authorization: Bearer TOKEN", or as ?token=TOKEN.`, {
    'www-authenticate': 'Bearer',
  });
}
