import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { createSimulation } from 'ardrone-emulator';
import { describe, expect, onTestFinished, test } from 'vitest';
import { hasNamespaces, OFFLINE } from '../support/namespaces.ts';
import { sharedPath } from '../support/shared.ts';
import {
  COMMAND,
  columnsOf,
  keysOf,
  missingFrom,
  pausedEmulator,
  readJson,
  readText,
  runCommand,
  runProgram,
  scratch,
} from './support.ts';

const FOLDER = sharedPath('released/476832d');
const stored = (name) => join(FOLDER, name);

describe.skipIf(!existsSync(FOLDER))('the files that users have from 476832d', () => {
  test('all of interface.txt is there', async () => {
    const emulator = await pausedEmulator({ httpPort: 0 });
    const simulation = createSimulation();
    onTestFinished(() => simulation.close());
    const owners = { emulator, simulation, drone: emulator.drone, clock: emulator.clock };
    const { paths } = await (await fetch(`${emulator.url}/api/openapi.json`)).json();
    const scenarios = await (await fetch(`${emulator.url}/api/scenarios`)).json();
    const helps = {};
    const isThere = {
      export: async (module, name) => name in (await import(module)),
      async flag(command, flag) {
        helps[command] ??= (await runCommand([command, '--help'])).stdout.split(/\s+/);
        return helps[command].includes(flag);
      },
      member: (owner, name) => name in owners[owner],
      route: (method, path) => paths[path]?.[method],
      scenario: (name) => scenarios.some((scenario) => scenario.name === name),
      state: (name) => name in simulation.drone.state,
    };
    const missing = [];
    for (const line of readText(stored('interface.txt')).trimEnd().split('\n')) {
      const [kind, ...names] = line.split(' ');
      if (!(await isThere[kind](...names))) missing.push(line);
    }
    expect(missing).toEqual([]);
  });

  test('validate accepts the scenario and the world', async () => {
    expect(await runCommand(['validate', 'scenario.yaml', 'world.yaml'], FOLDER)).toMatchObject({ status: 0 });
  });

  test.each(['low-battery', 'vocabulary'])('%s.rec gives the flight in its table', async (name) => {
    const csv = join(scratch(), 'flight.csv');
    const run = await runCommand(['replay', stored(`${name}.rec`), '--csv', csv, '--csv-period', '200']);
    expect(run).toMatchObject({ status: 0 });
    const released = readText(stored(`${name}.csv`));
    expect(columnsOf(readText(csv), released)).toBe(released);
  });

  test.skipIf(!hasNamespaces)('a client reads state.txt from the state folder', async () => {
    const exec = [process.execPath, COMMAND, 'exec', '--state-dir', scratch(stored('state'))];
    const client = ['python3', 'read-state.py', '192.168.1.1'];
    const run = await runProgram(OFFLINE[0], [...OFFLINE.slice(1), ...exec, '--', ...client], FOLDER);
    expect(run).toMatchObject({ status: 0, stdout: readText(stored('state.txt')) });
  });

  test('a report has the keys of the stored ones, with the same meanings', async () => {
    const file = join(scratch(), 'report.json');
    // It asks for navdata and then to take off, which the scenario forbids.
    const client = `const send = (port, text) =>
        fetch(process.env.ARDRONE_EMULATOR_URL + '/api/datagrams', { method: 'POST', body: JSON.stringify({ port, text }) });
      send(5554, '\\x01\\0\\0\\0')
        .then(() => fetch(process.env.ARDRONE_EMULATOR_URL + '/api/wait', { method: 'POST', body: '{"streaming":"navdata","for":"50ms"}' }))
        .then(() => send(5556, 'AT*REF=1,290718208\\r'));
      setInterval(() => {}, 1000);`;
    const flags = '--network loopback --host 127.0.0.1 --port-offset auto --scenario flat-battery'.split(' ');
    const run = await runCommand(['exec', ...flags, '--report', file, '--', process.execPath, '-e', client]);
    expect(run).toMatchObject({ status: 1 });

    const [report, failed, passed] = [file, stored('report-failed.json'), stored('report-passed.json')].map(readJson);
    expect(missingFrom(keysOf(report), [...keysOf(failed), ...keysOf(passed)])).toEqual([]);
    const { version, name, settings, checks, findings } = failed;
    expect(report).toMatchObject({
      version,
      name,
      passed: false,
      settings,
      checks: checks.map(({ kind, label, status }) => ({ kind, label, status })),
      findings: findings.map(({ code, level, count }) => ({ code, level, count })),
    });
  });
});
