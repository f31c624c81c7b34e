// Run by limits.test.ts, under a cap on memory. Each probe gives the built package an input of some size, and tells
// what came of it.
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { connect } from 'node:net';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { createSimulation, replay, startEmulator, UsageError } from 'ardrone-emulator';
import { PaveParser } from 'ardrone-emulator/protocol';

let folder;
let emulator;

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const nested = (levels) => '['.repeat(levels) + ']'.repeat(levels);
const zeros = (count) => `[${'0,'.repeat(count - 1)}0]`;
/** Ten lists, one inside the other, have depths of 45 in all. */
const deep = (sum) =>
  `[${'0,'.repeat((sum - 45) % 10)}${'['.repeat(8)}${zeros(Math.floor((sum - 45) / 10))}${']'.repeat(9)}`;
const idOf = (index) => (index + 1).toString(16).padStart(8, '0');
const field = (options) => createSimulation({ world: 'field', ...options });

function fileOf(name, content, bytes) {
  const file = join(folder, name);
  writeFileSync(file, content);
  if (bytes) truncateSync(file, bytes);
  return file;
}

const yaml = (text) => void createSimulation({ world: fileOf('a.yaml', text) });
const world = (parts) => yaml(JSON.stringify({ version: 1, ...parts }));
const box = (more) => ({ at: [9, 9], size: [1, 1, 1], ...more });
const posters = (images) => world({ posters: images.map((image) => ({ image, at: [9, 9], width: 1 })) });
const svg = (width, height) => `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}"/>`;

function droneAfter(commands) {
  const { drone } = field();
  for (const command of commands) drone.receive(5556, `AT*${command}\r`);
  return drone;
}
const write = (key, value) => `CONFIG=1,"${key}","${value}"`;
const codesOf = ({ findings }) => findings.map(({ code }) => code).join();
const lost = (sent, kept) => (kept.length < sent ? 'some are lost' : undefined);

async function start(options) {
  emulator = await startEmulator({ world: 'field', portOffset: 'auto', httpPort: 0, ...options });
  emulator.clock.pause();
  return emulator;
}

async function open(port) {
  const socket = connect(port, '127.0.0.1').on('error', () => {});
  await once(socket, 'connect');
  return socket;
}

/** Gives a function that sends a line and gives the reply, or `closed`. */
async function talk(port) {
  const socket = await open(port);
  const lines = createInterface(socket)
    .on('error', () => {})
    [Symbol.asyncIterator]();
  return async (line) => {
    if (line) socket.write(`${line}\r\n`);
    return (await lines.next().catch(() => ({}))).value ?? 'closed';
  };
}

async function ftpClient() {
  const ask = await talk((emulator ?? (await start())).ports.mediaFtp);
  await ask();
  return ask;
}

async function ftp(commands) {
  const ask = await ftpClient();
  let reply;
  for (const command of commands) reply = await ask(command);
  return reply;
}

/** In chunks, so that the server cannot go by a stated length. */
async function http(path, body) {
  const sent = request(`${(await start()).url}/api/${path}`, { method: body ? 'POST' : 'GET', agent: false });
  sent.on('error', () => {}).write(body ?? '');
  const [response] = await once(sent.end(), 'response');
  return `${response.statusCode} ${Buffer.concat(await response.toArray())}`;
}

const recorded = readFileSync(new URL('../emulator/recording/version-1.rec', import.meta.url), 'utf8');
const replayLine = async (line) =>
  void (await replay(fileOf('a.rec', `${recorded.split('\n', 2).join('\n')}\n${line}\n`)));

async function state(name, content) {
  fileOf(name, content);
  await start({ stateDir: folder });
}

const PROBES = {
  'AT datagram': (size) => codesOf(droneAfter(['COMWDG=1\r'.padEnd(size - 4, '\r')])),
  'Connections to one TCP port': async (count) => {
    const oldest = await ftpClient();
    for (let made = 1; made < count; made++) await ftpClient();
    return oldest('NOOP');
  },
  'Configuration string': (size) =>
    lost(size, droneAfter([write('general:ardrone_name', 'a'.repeat(size))]).config['general:ardrone_name']),
  'Session, profile or application ids': (count) =>
    codesOf(droneAfter(times(count, (index) => write('custom:session_id', idOf(index))))),
  'FTP line': (size) => ftp(['NOOP '.padEnd(size, 'a')]),
  'FTP path': (size) => ftp([`MKD ${'/'.padEnd(size, 'a')}`]),
  'FTP path depth': (levels) => ftp(times(levels, (index) => `MKD ${'/a'.repeat(index + 1)}`)),
  'FTP storage': async (bytes) => {
    const ask = await ftpClient();
    const data = await open(Number(/\d+(?=\|)/.exec(await ask('EPSV'))));
    await ask('STOR a');
    data.end(Buffer.alloc(bytes));
    return ask();
  },
  'FTP files and directories': (count) => ftp(['RMD boxes', ...times(count, (index) => `MKD ${index}`)]),
  'HTTP connections': async (count) => {
    const port = Number(new URL((await start()).url).port);
    let answer;
    for (let made = 0; made < count; made++)
      answer = await (await talk(port))('GET /api/clock HTTP/1.1\r\nHost: localhost\r\n');
    return answer;
  },
  'HTTP body': (bytes) => http('clock', '{}'.padEnd(bytes)),
  'HTTP body values': (count) => http('actions', zeros(count)),
  'HTTP body nesting': (levels) => http('actions', nested(levels)),
  'HTTP body, nesting depths of all values added up': (sum) => http('actions', deep(sum)),
  'Side of a snapshot': (pixels) => http(`snapshot?width=${pixels + (pixels % 2)}&height=2`),
  'Scenario or world file': (bytes) => yaml('version: 1 #'.padEnd(bytes)),
  'YAML nesting': (levels) => yaml(nested(levels)),
  'YAML values': (count) => yaml(`[&a ${zeros(99)}, ${'*a, '.repeat(900)}${'0, '.repeat(count - 101 * 901)}]`),
  'YAML, nesting depths of all values added up': (sum) => yaml(deep(sum)),
  'YAML tokens': (count) => yaml('\n'.repeat(count)),
  'YAML text': (size) => yaml(`[&a ${'a'.repeat(1024)}, ${'*a, '.repeat(2000)}${'a'.repeat(size - 2001 * 1024)}]`),
  'Objects in a world': (count) => world({ boxes: times(count, () => box()) }),
  'Pairs of material and colour': (count) =>
    world({ boxes: times(count, (index) => box({ color: `#${idOf(index).slice(2)}` })) }),
  'Coordinates and lengths': (metres) => world({ boxes: [box({ at: [metres, 0] })] }),
  'Wind and gusts in a world': (speed) => world({ wind: { speed } }),
  'Images in a world': (count) => posters(times(count, (index) => `${index}.png`)),
  'Image file': (bytes) => posters([fileOf('a.png', '', bytes)]),
  'Image size': (pixels) => posters([fileOf('a.svg', svg(10_000, Math.ceil(pixels / 10_000)))]),
  'Scenario steps': (count) => void field({ scenario: { version: 1, steps: times(count, () => ({ wait: '1s' })) } }),
  'Scenario rules of one kind': (count) =>
    void field({ scenario: { version: 1, never: times(count, () => ({ crashed: true })), steps: [{ wait: '1s' }] } }),
  Drones: (drones) => void field({ drones }),
  'Active faults of one drone': (count) => {
    const { drone } = field();
    times(count, () => drone.apply({ link: { loss: '10%' } }));
  },
  'Line of a recording': (bytes) => replayLine('[0,"time"]'.padEnd(bytes)),
  'Values in a line of a recording': (count) => replayLine(zeros(count)),
  'Time between entries of a recording': (seconds) => replayLine(`[${seconds * 1000},"time"]`),
  'File of a state folder': async (bytes) => {
    fileOf('media.json', '', bytes);
    await start({ stateDir: folder });
  },
  'Values in a file of a state folder': (count) => state('config.json', zeros(count)),
  'PaVE payload': (bytes) => {
    const frame = Buffer.alloc(64 + bytes);
    frame.writeUInt32LE(bytes, frame.write('PaVE\x02\x04\x40\0'));
    const parser = new PaveParser();
    const frames = [];
    for (let at = 0; at < frame.length; at += 2) frames.push(...parser.push(frame.subarray(at, at + 2)));
    return lost(1, frames);
  },
  'Remembered events': (count) => {
    const { events } = droneAfter(times(count, (index) => write('general:ardrone_name', index)));
    return lost(
      count,
      events.filter(({ type }) => type === 'config'),
    );
  },
  'Remembered commands': (count) =>
    lost(count, droneAfter(times(count, (index) => write('general:ardrone_name', index))).commands),
  'Findings with one code': (count) => {
    const { findings } = droneAfter(times(count, (index) => write(`no:key${index}`, 1)));
    return lost(
      count,
      findings.filter(({ code }) => code === 'unknown-key'),
    );
  },

  yaml,
  scenario: (text) => void field({ scenario: fileOf('a.yaml', text) }),
  state,
  http,
  ftp: (line) => ftp([line]),
};

process.on('message', async ({ name, args, scratch }) => {
  folder = mkdtempSync(join(scratch, 'probe-'));
  let outcome;
  try {
    outcome = (await PROBES[name](...args)) ?? 'taken';
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    outcome = error.message;
  }
  await emulator?.close();
  emulator = undefined;
  rmSync(folder, { recursive: true });
  process.send(outcome);
});
