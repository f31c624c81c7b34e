// A default `check` of a careful client whose mission takes 30 s, against flying the same flights in real time.

import { execFileSync } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { CLIENTS } from '../virtual-clock/clients.mjs';
import { COMMAND } from './served.mjs';

const MISSION_S = 30;
const AT_LEAST_FLIGHTS = 100;
const AT_MOST_S = 90;

const path = (relative) => fileURLToPath(new URL(relative, import.meta.url));
const pilot = path('../../../shared/clients/pilot.py');
const python = CLIENTS['Python on two threads'];

if (existsSync(pilot) && python.isAvailable) {
  const out = mkdtempSync(join(tmpdir(), 'ardrone-bench-'));
  const call = ['check', '--json', '--out', out, '--', python.build()[0], pilot, '--host', '192.168.1.1'];
  const startMs = performance.now();
  const { flights } = JSON.parse(execFileSync(process.execPath, [COMMAND, ...call]));
  const tookS = (performance.now() - startMs) / 1000;
  const verdict = flights >= AT_LEAST_FLIGHTS && tookS <= AT_MOST_S ? 'met' : 'MISSED';
  console.log(
    `  ${flights} flights: ${tookS.toFixed(0)} s; as many missions in real time: ${flights * MISSION_S} s; ${((flights * MISSION_S) / tookS).toFixed(0)}x as fast, target at least ${AT_LEAST_FLIGHTS} flights in ${AT_MOST_S} s: ${verdict}`,
  );
  rmSync(out, { recursive: true });
} else console.log('  skipped, since it needs Python and a client that is kept beside this checkout');
