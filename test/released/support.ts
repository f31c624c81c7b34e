import { execFile } from 'node:child_process';
import { cpSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { connect } from 'node:net';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { createInterface } from 'node:readline';
import { buffer } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { startEmulator } from 'ardrone-emulator';
import { expect, onTestFinished } from 'vitest';

export const require = createRequire(import.meta.url);
export const here = (path) => fileURLToPath(new URL(path, import.meta.url));
export const readText = (file) => readFileSync(file, 'utf8');
export const readJson = (file) => JSON.parse(readText(file));

const manifest = require.resolve('ardrone-emulator/package.json');
export const PACKAGE = dirname(manifest);
export const COMMAND = join(PACKAGE, readJson(manifest).bin['ardrone-emulator']);

/** A folder that lasts as long as the test, with a copy of `source` in it if that is given. */
export function scratch(source) {
  const folder = mkdtempSync(join(tmpdir(), 'released-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  if (source) cpSync(source, folder, { recursive: true });
  return folder;
}

export const runProgram = (program, args, cwd) =>
  new Promise((resolve) => {
    const child = execFile(program, args, { cwd }, (_, stdout, stderr) =>
      resolve({ status: child.exitCode, stdout, stderr }),
    );
    onTestFinished(() => void child.kill());
  });

export const runCommand = (args, cwd) => runProgram(process.execPath, [COMMAND, ...args], cwd);

export async function pausedEmulator(options) {
  const emulator = await startEmulator({ portOffset: 'auto', paused: true, ...options });
  onTestFinished(() => emulator.close());
  return emulator;
}

/** Gives a function that sends the drone an AT command, such as `send('REF', 290718208)`. */
export function commandSender(drone) {
  let sequence = 0;
  return (name, ...values) =>
    drone.receive(5556, `AT*${name}=${[++sequence, ...values.map((value) => JSON.stringify(value))]}\r`);
}

export async function download({ host, ports }, path) {
  const control = connect(ports.mediaFtp, host);
  const lines = createInterface({ input: control })[Symbol.asyncIterator]();
  const reply = async (command) => {
    if (command) control.write(`${command}\r\n`);
    const { value } = await lines.next();
    expect(value, command).toMatch(/^[123]/);
    return value[3] === '-' ? reply() : value;
  };
  try {
    await reply();
    await reply('USER anonymous');
    await reply('TYPE I');
    const [, high, low] = (await reply('PASV')).match(/(\d+),(\d+)\)/);
    const [bytes] = await Promise.all([buffer(connect(high * 256 + Number(low), host)), reply(`RETR ${path}`)]);
    await reply();
    return bytes;
  } finally {
    control.destroy();
  }
}

/** Every key of a value with the type of what it holds, as in `checks[].failure.timeMs number`. */
export function keysOf(value, path = '') {
  if (value === undefined) return [];
  if (Array.isArray(value))
    return [...new Set([`${path} array`, ...value.flatMap((item) => keysOf(item, `${path}[]`))])];
  if (value === null || typeof value !== 'object') return [`${path} ${value === null ? 'null' : typeof value}`];
  return Object.entries(value).flatMap(([key, inner]) => keysOf(inner, path ? `${path}.${key}` : key));
}

export const missingFrom = (present, wanted) => wanted.filter((name) => !present.includes(name));

/** The columns of a table that `reference` also has, so that a new column is no difference. */
export function columnsOf(table, reference) {
  const rows = table.trimEnd().split('\n');
  const header = rows[0].split(',');
  const places = reference
    .split('\n', 1)[0]
    .split(',')
    .map((name) => header.indexOf(name));
  return `${rows.map((row) => places.map((place) => row.split(',')[place]).join(',')).join('\n')}\n`;
}

/** Fails if a name in `expected/FILE.txt` is not among `names`. Further names are fine. */
export function expectNames(file, names) {
  const released = readText(here(`expected/${file}.txt`))
    .trimEnd()
    .split('\n');
  expect(missingFrom(names, released), `released, and now missing (${file})`).toEqual([]);
}

/** Fails if a value in `expected/FILE.json` has changed. Further keys are fine. */
export function expectValues(file, values) {
  expect(JSON.parse(JSON.stringify(values))).toMatchObject(readJson(here(`expected/${file}.json`)));
}
