import { connect } from 'node:net';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { HOST, testSite } from '../emulator/services/ftp/site.ts';
import { testApi } from '../support/http.ts';
import { altered, fuzz, mutated, oneOf, PLAIN_LINES } from './fuzzing.ts';

/** Sends the bytes, closes its side, and gives all that came back. `hear` may answer each chunk. */
function exchange(port, bytes, hear = () => {}) {
  return new Promise((resolve) => {
    let text = '';
    const socket = connect(port, HOST).setEncoding('utf8').end(bytes);
    socket.on('data', (chunk) => {
      text += chunk;
      hear(chunk);
    });
    socket.on('error', () => {}).on('close', () => resolve(text));
  });
}

const FTP_SESSIONS = [
  'USER a|TYPE I|PASV|SIZE version.txt|REST 2|RETR version.txt|QUIT',
  'MKD box|CWD box|PWD|EPSV|STOR a.txt|EPSV|LIST -la|RNFR a.txt|RNTO b.txt|DELE b.txt|CDUP|RMD box',
  'EPSV|REST 1|STOR version.txt|MKD a|MKD a/b|RNFR a|RNTO c|EPSV|NLST /c/../c|ABOR',
].map((session) => `${session.replaceAll('|', '\r\n')}\r\n`);

test('FTP sessions', async () => {
  const { port, files } = await testSite();
  const restore = files.checkpoint();
  const openData = (chunk) => {
    for (const [, whole, high, low] of chunk.matchAll(/^22[79] \w+ ok \((?:\|{3}(\d+)|127,0,0,1,(\d+),(\d+))/gm)) {
      exchange(Number(whole ?? high * 256 + Number(low)), 'data');
    }
  };
  await fuzz(mutated(FTP_SESSIONS, ['/', '..', ' ', '-', '\xc2\x9b', 'ABOR\r\n']), 150, async (bytes) => {
    restore();
    const replies = await exchange(port, bytes, openData);
    expect(replies).toMatch(/^(\d{3} \P{Cc}+\r\n)+$/u);
    // That is the code for an error that we did not foresee.
    expect(replies).not.toMatch(/^451/m);
    for (const [path] of files.entries()) expect(path).toMatch(/^(\/(?!\.\.?(\/|$))[^/\p{Cc}]+)+$/u);
    return !/^5/m.test(replies);
  });
});

const BODIES = {
  actions: [
    { battery: 50, for: '1s' },
    { motor: { number: 1, power: 80 } },
    { tcp: { fault: 'slice', port: 'video', bytes: 10 } },
    { clockOffset: '-5s' },
    { move: { name: 'roundel', at: [0, 0] } },
    { sensor: { name: 'gyro', fault: 'bias', size: 3 } },
    { shove: [1, 0, 2] },
    { wind: { speed: 3, from: 90, gusts: 1 } },
    { place: { at: [1, 1, 1] } },
    { link: { loss: 10, burst: 2, latency: '10ms', bandwidth: 500 } },
    { undo: 'all' },
  ],
  'wait?timeoutMs=0': [{ any: [{ flight: 'landed' }, { not: { altitude: { above: 1 } } }], config: { 'a:b': 1 } }],
  datagrams: [{ port: 5556, text: 'AT*REF=1,290718208\r' }],
  clock: [{ speed: 2 }],
  pilot: [{ fly: true, roll: 0.5 }],
  scenario: ['gust', { version: 1, never: { crashed: true }, steps: [{ wait: '1s' }, { gust: { speed: 3 } }] }],
};

test('HTTP bodies', async () => {
  const { emulator, drone, post } = await testApi();
  const requests = Object.entries(BODIES).map(([path, bodies]) => {
    const texts = bodies.map((body) => JSON.stringify(body));
    return fc.tuple(
      fc.constant(path),
      fc.oneof(
        mutated(texts),
        altered(bodies).map((body) => JSON.stringify(body)),
      ),
    );
  });
  await fuzz(fc.oneof(...requests, requests[0], requests[0]), 300, async ([path, body]) => {
    const { status, bytes, json } = await post(`/api/${path}`, body);
    expect([200, 400, 409], String(bytes)).toContain(status);
    expect(`${bytes}${json.error}`).toMatch(PLAIN_LINES);
    if (status !== 200) return false;
    emulator.clock.step(200);
    expect(Object.values(drone.state.position).every(Number.isFinite)).toBe(true);
    emulator.reset();
    return true;
  });
});

test('HTTP request lines and headers', async () => {
  const { emulator, drone, get } = await testApi({ token: 'secret' });
  const targets = ['/api/state?drone=1', '/api/intrinsics?camera=front&width=64', '/api/events?follow=false', '/'];
  const headers = 'Host: localhost\r\nOrigin: http://localhost\r\nAuthorization: Bearer secret\r\n\r\n';
  const words = ['%', '%00', '%1b', '%c2%9b', '/', '../', '?', '&', '=', '#', '@'];
  const request = fc.oneof(
    mutated(
      targets.map((target) => `GET ${target} HTTP/1.0\r\n${headers}`),
      words,
    ),
    fc
      .tuple(oneOf(['GET', 'POST', 'HEAD']), mutated(targets, words))
      .map(([method, target]) => `${method} ${target} HTTP/1.0\r\n${headers}`),
  );
  await get('/api/state');
  await fuzz(request, 300, async (bytes) => {
    const answer = await exchange(Number(new URL(emulator.url).port), bytes);
    expect(answer).not.toMatch(/^HTTP\/1.1 500/);
    expect(answer.replaceAll('\r\n', '\n')).toMatch(PLAIN_LINES);
    return answer.startsWith('HTTP/1.1 200');
  });
  expect(drone.events.filter(({ type }) => type === 'notice')).toEqual([]);
});
