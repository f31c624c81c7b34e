// Whether each client repeats its flight on the virtual clock, also on a busy machine, and flies as on the real clock.
import { spawn } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import { CLIENTS } from '../virtual-clock/clients.mjs';
import { endOf, fly } from '../virtual-clock/flights.mjs';

const FLIGHT_S = 20;
const RUNS = 20;

/** Each loop ends by itself after ten minutes, should this process be killed. */
const occupyAllCores = () =>
  Array.from({ length: availableParallelism() }, () =>
    spawn(process.execPath, ['-e', 'while (process.uptime() < 600);']),
  );

const codesOf = ({ summary }) =>
  summary.findings
    .map(({ code }) => code)
    .sort()
    .join();

const folder = mkdtempSync(join(tmpdir(), 'ardrone-bench-'));
const [virtualFile, realFile] = ['virtual.rec', 'real.rec'].map((name) => join(folder, name));
for (const [name, { build }] of Object.entries(CLIENTS).filter(([, { isAvailable }]) => isAvailable)) {
  const command = build(folder, FLIGHT_S);
  const recordings = [];
  let virtual;
  for (const isBusy of [false, true]) {
    const loops = isBusy ? occupyAllCores() : [];
    try {
      for (let run = 0; run < RUNS / 2; run++) {
        virtual = await fly(command, '--clock', 'virtual', '--record', virtualFile);
        recordings.push(readFileSync(virtualFile, 'latin1'));
      }
    } finally {
      for (const loop of loops) loop.kill();
    }
  }
  const real = await fly(command, '--record', realFile);
  const [virtualEnd, realEnd] = [await endOf(virtualFile), await endOf(realFile)];
  const apartCm = 100 * Math.hypot(...virtualEnd.map((metres, axis) => metres - realEnd[axis]));
  const same = recordings.filter((each) => each === recordings[0]).length;
  const findings = codesOf(virtual) === codesOf(real) ? 'the same findings' : 'OTHER findings';
  console.log(
    `  ${name}: ${same} of ${RUNS} recordings the same; ${apartCm.toFixed(1)} cm from the real clock's end, with ${findings}`,
  );
}
rmSync(folder, { recursive: true });
