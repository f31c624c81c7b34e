// A flight of 60 s under `exec --clock virtual`, against real time. It times the whole command, start-up included.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { CLIENTS } from '../virtual-clock/clients.mjs';
import { fly } from '../virtual-clock/flights.mjs';
import { compare } from './measure.mjs';

const FLIGHT_S = 60;
const AT_LEAST = {
  'Python on two threads': 40,
  C: 40,
  'ar-drone on Node': 30,
  'Go, static': 25,
  Java: 15,
  'Python with full navdata': 15,
  'Python with 360p video': 3,
};

const folder = mkdtempSync(join(tmpdir(), 'ardrone-bench-'));
for (const [name, { isAvailable, build }] of Object.entries(CLIENTS)) {
  if (!isAvailable) {
    console.log(`  ${name}: skipped, since its compiler or interpreter is not installed`);
    continue;
  }
  const command = build(folder, FLIGHT_S);
  const { flight } = await compare(
    { flight: () => fly(command, '--clock', 'virtual') },
    { calls: 1, rounds: AT_LEAST[name] > 10 ? 5 : 2 },
  );
  const speed = (FLIGHT_S * 1000) / flight;
  const verdict = `target at least ${AT_LEAST[name]}x: ${speed >= AT_LEAST[name] ? 'met' : 'MISSED'}`;
  console.log(
    `  ${name}: ${Math.round(flight)} ms; real time: ${FLIGHT_S} s; ${speed.toFixed(1)}x as fast, ${verdict}`,
  );
}
rmSync(folder, { recursive: true });
