import { expect, test } from 'vitest';
import { expectNames, keysOf, pausedEmulator } from './support.ts';

/** In an order in which each succeeds: a route, its query and its body. */
const CALLS = [
  ['POST /api/clock', '', { speed: 2, paused: true }],
  ['POST /api/pilot', '', { fly: false, emergency: false, roll: 0, pitch: 0, gaz: 0, yaw: 0 }],
  ['POST /api/datagrams', '', { text: 'AT*FTRIM=1\rAT*NONSENSE=2\r', port: 5556 }],
  ['POST /api/actions', '', { usbKey: true }],
  ['POST /api/step', '', { durationMs: 50, watchdogs: false }],
  ['POST /api/wait', '?timeoutMs=1000', { flight: 'landed' }],
  ['POST /api/scenario', '?expectations=true', 'low-battery'],
  ['GET /api/scenario', '?wait=false'],
  ['POST /api/scenario/finish'],
  ['GET /api/state', '?drone=1'],
  ['GET /api/faults'],
  ['GET /api/events', '?follow=false'],
  ['GET /api/commands'],
  ['GET /api/findings'],
  ['GET /api/config'],
  ['GET /api/intrinsics', '?camera=front&width=64&height=36'],
  ['GET /api/emulator'],
  ['GET /api/world'],
  ['GET /api/clock'],
  ['GET /api/scenarios'],
  ['POST /api/reset'],
];

test('every route answers, with every key', async () => {
  const { url } = await pausedEmulator({ httpPort: 0, world: 'field' });
  const keys = [];
  for (const [route, query = '', body] of CALLS) {
    const [method, path] = route.split(' ');
    const response = await fetch(url + path + query, { method, body: JSON.stringify(body) });
    const text = await response.text();
    expect(response.ok, `${route}: ${text}`).toBe(true);
    keys.push(`${route} ${response.status}`, ...keysOf(text ? JSON.parse(text) : undefined, `${route} `));
  }
  keys.push(...keysOf(await (await fetch(`${url}/api/nowhere`)).json(), 'refusal'));

  const { paths } = await (await fetch(`${url}/api/openapi.json`)).json();
  for (const [path, methods] of Object.entries(paths)) {
    for (const [method, { parameters = [] }] of Object.entries(methods)) {
      keys.push(`described ${method} ${path}`, ...parameters.map(({ name }) => `described ${method} ${path}?${name}`));
    }
  }
  expectNames('http', keys);
});

test('a snapshot is a picture, with the header of tags', async () => {
  const { url } = await pausedEmulator({ httpPort: 0, world: 'field' });
  const { status, headers } = await fetch(`${url}/api/snapshot?camera=front&width=64&height=36&format=png`);
  expect([status, headers.get('content-type'), headers.has('ardrone-tags')]).toEqual([200, 'image/png', true]);
});

test('the feed sends every message', async () => {
  const { url } = await pausedEmulator({ httpPort: 0, world: 'field', scenario: 'low-battery' });
  const waiting = new Set('frame emulator world pilot commands events findings faults config scenario'.split(' '));
  const { body } = await fetch(`${url}/api/feed`, { signal: AbortSignal.timeout(30_000) });
  let text = '';
  for await (const chunk of body.pipeThrough(new TextDecoderStream())) {
    text += chunk;
    for (const [, name] of text.matchAll(/^event: ?(\w+)\n/gm)) waiting.delete(name);
    if (waiting.size === 0) break;
  }
  expect([...waiting]).toEqual([]);
});
