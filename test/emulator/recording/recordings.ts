import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { isTableLine } from '../../../emulator/recording/packed-table.ts';
import { Pilot } from '../../support/pilot.ts';
import { scratchFolder } from '../../support/scratch.ts';
import { testEmulator } from '../../support/sockets.ts';

/** Made by release 0.1.0, with every kind of entry and of thing. Never record it anew: users have such files. */
export const VERSION_1 = fileURLToPath(new URL('version-1.rec', import.meta.url));

/** A flight of two drones with every kind of entry and row. Never record it anew either. */
export const VERSION_2 = fileURLToPath(new URL('version-2.rec', import.meta.url));

export const scratchFile = (name = 'flight.rec') => join(scratchFolder(), name);

/** Records what `fly` does on a paused emulator, with a pilot for each drone. */
export async function record(options, fly) {
  const file = options.record ?? scratchFile();
  const emulator = await testEmulator({ paused: true, ...options, record: file });
  const pilots = emulator.drones.map((drone) => new Pilot({}, emulator.simulation, drone));
  await fly(pilots[0], { emulator, pilots });
  await emulator.close();
  const packets = pilots.reduce((sum, pilot) => sum + pilot.packets.length, 0);
  return { file, pilots, packets, durationMs: emulator.clock.timeMs };
}

/** The JSON value of each line. A packed table stays as its bytes. */
export const linesOf = (file) =>
  readFileSync(file, 'latin1')
    .split('\n')
    .slice(0, -1)
    .map((line) => Buffer.from(line, 'latin1'))
    .map((bytes) => (isTableLine(bytes) ? bytes : JSON.parse(bytes)));

export function fileOf(content) {
  const file = scratchFile();
  writeFileSync(file, content);
  return file;
}

export const textOf = (lines) => lines.map((line) => `${JSON.stringify(line)}\n`).join('');

/** A copy of a recording, whose lines `change` may alter in place. */
export function altered(file, change) {
  const lines = linesOf(file);
  change(lines);
  const bytesOf = (line) => (Buffer.isBuffer(line) ? line : Buffer.from(JSON.stringify(line)));
  return fileOf(Buffer.concat(lines.flatMap((line) => [bytesOf(line), Buffer.from('\n')])));
}
