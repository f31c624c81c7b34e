import { readFileSync } from 'node:fs';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { ROUTES } from '../../../emulator/http/respond.ts';
import { packageFile } from '../../../scenarios/files/package-file.ts';
import { code, expectGenerated, list } from '../../support/generated-docs.ts';
import { testApi } from '../../support/http.ts';
import { eventually } from '../../support/sockets.ts';

const TAKE_OFF = { text: 'AT*REF=1,290718208\r' };

test('a stepped flight: datagrams, state, commands, findings, events, and a reset', async () => {
  const { get, post } = await testApi({ paused: true });
  await post('/api/datagrams', { text: 'AT*CONFIG=1,"control:altitude_max","2000"\rAT*BOGUS=2\r' });
  await post('/api/datagrams', TAKE_OFF);
  expect((await post('/api/step', { durationMs: 9000 })).json).toEqual({ timeMs: 9000, speed: 1, paused: true });
  expect((await get('/api/state')).json).toMatchObject({
    flight: 'hovering',
    position: { z: expect.closeTo(0.75, 0.5) },
  });
  expect((await get('/api/commands')).json).toMatchObject([{ name: 'CONFIG' }, { name: 'REF', count: 1 }]);
  expect((await get('/api/findings')).json).toMatchObject([{ code: 'unknown-command' }]);
  expect((await get('/api/config')).json['control:altitude_max']).toBe('2000');
  expect((await get('/api/events')).json.at(-1)).toMatchObject({ type: 'flight', flight: 'hovering' });
  expect((await post('/api/reset')).json).toMatchObject({ flight: 'landed', timeMs: 9000 });
  expect((await get('/api/config')).json['control:altitude_max']).toBe('3000');
});

test('an action is listed until it is undone', async () => {
  const { get, post, drone } = await testApi({ paused: true });
  const { id } = (await post('/api/actions', { battery: '15%' })).json;
  expect(drone.state.battery).toBeCloseTo(15);
  expect((await get('/api/faults')).json).toEqual([{ id, action: { battery: '15%' }, sinceMs: 0, untilMs: null }]);
  await post('/api/actions', { undo: id });
  expect([drone.state.battery, (await get('/api/faults')).json]).toEqual([100, []]);
});

test('the clock changes speed, pauses and resumes', async () => {
  const { post, emulator } = await testApi({ paused: true });
  expect((await post('/api/clock', { speed: 20, paused: false })).json).toMatchObject({ speed: 20, paused: false });
  await eventually(() => expect(emulator.clock.timeMs).toBeGreaterThan(1000));
  await post('/api/clock', { paused: true });
  expect([emulator.clock.paused, emulator.clock.speed]).toEqual([true, 20]);
});

test('a wait answers with the state, or says what was seen instead', async () => {
  const { post } = await testApi({ speed: 50 });
  await post('/api/datagrams', TAKE_OFF);
  expect((await post('/api/wait', { altitude: { above: 0.5 } })).json.position.z).toBeCloseTo(0.5, 1);
  const { status, json } = await post('/api/wait?timeoutMs=100', { battery: { below: 5 } });
  expect(status).toBe(409);
  expect(json.error).toMatch(
    /^Waited 100 ms for { battery: { below: 5 } }, but battery is \d+.*Last commands:.*REF fly/s,
  );
});

test('a wait that is open when the emulator closes is told so', async () => {
  const { post, get, emulator } = await testApi({ paused: true });
  const waiting = post('/api/wait', { flight: 'hovering' });
  for (let trip = 0; trip < 3; trip++) await get('/api/state');
  await emulator.close();
  expect((await waiting).json.error).toMatch(/closed while waiting/);
});

test('events are streamed as they happen, and the listener goes with the reader', async () => {
  const { post, follow, drone } = await testApi({ paused: true });
  const listeners = drone.listenerCount('event');
  const { messages, response } = await follow('/api/events');
  await post('/api/actions', { emergency: 'cutout' });
  await eventually(() =>
    expect(messages.map(({ data }) => data)).toContainEqual({ type: 'emergency', cause: 'cutout', timeMs: 0 }),
  );
  response.destroy();
  await eventually(() => expect(drone.listenerCount('event')).toBe(listeners));
});

test('a scenario is started by name or in full, and followed to its verdict', async () => {
  const { get, post } = await testApi({ speed: 20 });
  expect((await get('/api/scenario')).status).toBe(409);
  expect((await get('/api/scenarios')).json).toContainEqual({
    name: 'low-battery',
    description: expect.stringMatching(/battery/),
  });
  expect((await post('/api/scenario', '"low-battery"')).json).toMatchObject({ name: 'low-battery', status: 'running' });
  expect((await post('/api/scenario/finish')).json.failure.message).toMatch(/never finished/);

  const scenario = { version: 1, steps: [{ battery: 15 }, { expect: { command: 'land' }, within: '1s' }] };
  await post('/api/scenario', scenario);
  expect((await get('/api/scenario?wait=true')).json).toMatchObject({
    status: 'failed',
    steps: [{ status: 'passed' }, { status: 'failed' }],
  });
  await post('/api/scenario?expectations=false', scenario);
  expect((await get('/api/scenario?wait=true')).json.status).toBe('passed');
});

test('a snapshot is an image, and names the tags that the drone detects in it', async () => {
  const { get, post, emulator } = await testApi({ paused: true, set: { 'detect:detect_type': 12 } });
  const { center } = emulator.world.tags.find(({ kind, upright }) => kind === 'black-roundel' && !upright);
  await post('/api/actions', { place: { at: [center.x, center.y, 1], hold: true } });
  await post('/api/step', { durationMs: 100 });
  const { bytes, headers } = await get('/api/snapshot?camera=bottom&format=jpeg&width=320');
  expect(await sharp(bytes).metadata()).toMatchObject({ format: 'jpeg', width: 320, height: 180 });
  expect(JSON.parse(headers['ardrone-tags'])).toMatchObject([{ type: 'blackRoundel', y: expect.closeTo(0.5, 0.5) }]);
  expect((await get('/api/snapshot')).headers).toMatchObject({ 'content-type': 'image/png', 'ardrone-tags': '[]' });
});

test('?drone= chooses among several', async () => {
  const { get, post, emulator } = await testApi({ paused: true, drones: 2 });
  await post('/api/actions?drone=2', { battery: 40 });
  expect(emulator.drones.map(({ state }) => Math.round(state.battery))).toEqual([100, 40]);
  expect((await get('/api/emulator')).json.drones.map(({ ports }) => ports.at)).toEqual(
    emulator.endpoints.map(({ ports }) => ports.at),
  );
  expect((await get('/api/state?drone=3')).json.error).toBe('There is no drone 3. Use a number up to 2.');
});

test.each([
  ['GET', '/api/stat', undefined, 404, /Did you mean \/api\/state/],
  ['GET', '/api/actions', undefined, 405, /takes POST/],
  ['GET', '/api/state?dron=1', undefined, 400, /Did you mean drone/],
  ['GET', '/api/snapshot?width=99999', undefined, 400, /even sides/],
  ['GET', '/../package.json', undefined, 404, /dashboard is at/],
  ['POST', '/api/actions', '{battery: 15}', 400, /not JSON.*double quotes/],
  ['POST', '/api/actions', { batery: 15 }, 400, /action\.batery.*Did you mean battery/],
  ['POST', '/api/actions', '', 400, /Give something to do/],
  ['POST', '/api/wait', `${'{"not":'.repeat(5000)}{}${'}'.repeat(5000)}`, 400, /nested over 64/],
  ['POST', '/api/clock', { speed: 0 }, 400, /speed cannot be 0/],
  ['POST', '/api/scenario', '"package.json"', 400, /scenario cannot be "package.json"/],
  ['POST', '/api/scenario', { name: 'low-battery' }, 400, /Send "low-battery", with its quotes/],
  ['POST', '/api/scenario', { scenario: 'gust' }, 400, /Send "gust", with its quotes/],
  ['POST', '/api/scenario', { name: 'mine', steps: [{ wait: '1s' }] }, 400, /version is missing/],
  ['POST', '/api/scenario', { version: 1, steps: [{ wait: 5 }] }, 400, /scenario\.steps\[0\]\.wait/],
])('%s %s is refused with cause and cure (%#)', async (method, path, body, status, pattern) => {
  const { get } = await testApi({ paused: true });
  const answer = await get(path, { method, body });
  expect([answer.status, answer.json.error]).toEqual([status, expect.stringMatching(pattern)]);
});

test('every answer is what the OpenAPI description says, and has nothing more', async () => {
  const { get, post } = await testApi({ paused: true });
  await post('/api/datagrams', { text: 'AT*BOGUS=1\rAT*REF=2,290718208\r' });
  await post('/api/scenario', {
    version: 1,
    never: { crashed: true },
    steps: [{ battery: 50 }, { expect: { flight: 'flying' } }],
  });
  const api = (await get('/api/openapi.json')).json;
  const $defs = api.components.schemas;
  const checked = ROUTES.filter(({ method, answer }) => method === 'GET' && answer);
  expect(checked.length).toBeGreaterThan(9);
  for (const { path, answer } of checked) {
    const { json } = await get(path);
    const { schema } = api.paths[path].get.responses[200].content['application/json'];
    const published = JSON.parse(JSON.stringify({ ...schema, $defs }).replaceAll('#/components/schemas/', '#/$defs/'));
    expect(z.fromJSONSchema(published).safeParse(json).error, path).toBeUndefined();
    expect(answer.parse(json), path).toEqual(json);
  }
});

test('the manual lists every route', async () => {
  const lines = ROUTES.map(({ method, path, summary, query = {} }) => {
    const parameters = Object.keys(query).join('&');
    return `${code(`${method} ${path}${parameters && `?${parameters}`}`)}: ${summary}`;
  });
  await expectGenerated('reference/http.md', { routes: list(lines) });
});

test.each(['pilot', 'datagrams', 'clock', 'step'])(
  'the manual gives every key of /api/%s, and a body that works',
  async (name) => {
    const path = `/api/${name}`;
    const row = readFileSync(packageFile('docs/reference/http.md'), 'utf8')
      .split('\n')
      .find((line) => line.startsWith(`| \`${path}\` |`));
    const [, , example, keys] = row.split('|');
    const { shape } = ROUTES.find((route) => route.path === path && route.body).body.schema;
    for (const key of Object.keys(shape)) expect(keys).toContain(`\`${key}\``);
    const { post } = await testApi({ paused: true });
    expect((await post(path, example.replaceAll('`', ''))).status).toBe(200);
  },
);
