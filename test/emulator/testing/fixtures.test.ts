import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, vi } from 'vitest';
import { expect, test } from '../../../emulator/testing/vitest.ts';
import { packageFile } from '../../../scenarios/files/package-file.ts';
import { startProgram } from '../../support/cli.ts';
import { scratchFolder } from '../../support/scratch.ts';

const firmwareOf = ({ drone }) => drone.config['general:num_version_soft'];

describe('options', () => {
  test.override({ droneOptions: { firmware: '2.3.3', portOffset: 'auto' } });

  test('reach the emulator', ({ emulator }) => expect(firmwareOf(emulator)).toBe('2.3.3'));
  test('reach the simulation, less those about sockets', ({ simulation }) =>
    expect(firmwareOf(simulation)).toBe('2.3.3'));
  test.extend({ droneOptions: { firmware: '1.7.4' } })('can be set for one test', ({ simulation }) =>
    expect(firmwareOf(simulation)).toBe('1.7.4'),
  );
});

test('an emulator is closed after its test', ({ emulator, onTestFinished }) => {
  onTestFinished(() => expect(() => emulator.clock.step(5)).toThrow(/has been closed/));
});

test('a simulation is closed after its test, and real timers are back', ({ simulation, onTestFinished }) => {
  expect(vi.isFakeTimers()).toBe(true);
  onTestFinished(() => expect([simulation.closed.aborted, vi.isFakeTimers()]).toEqual([true, false]));
});

/** A project that has this package and vitest installed. */
function userProject(files) {
  const folder = scratchFolder();
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(packageFile(), join(folder, 'node_modules/ardrone-emulator'), 'junction');
  for (const name of ['vitest', '@types'])
    symlinkSync(packageFile('node_modules', name), join(folder, 'node_modules', name), 'junction');
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  return (program, ...args) =>
    startProgram(process.execPath, [packageFile('node_modules', program), ...args], { cwd: folder }).ended;
}

test("a user's failing tests tell of the drone", async () => {
  const run = userProject({
    'vitest.config.mjs': 'export default { test: { server: { deps: { external: [/dist/] } } } };',
    'drone.test.mjs': `
      import { expect, test } from 'ardrone-emulator/vitest';
      test('plain', ({ emulator: { drone } }) => {
        drone.receive(5556, 'AT*REF=1,0\\r');
        expect(1).toBe(2);
      });
      test('matcher', async ({ simulation }) => {
        await expect(simulation).toReach({ flight: 'hovering' }, { timeoutMs: 10 });
      });
      test('time limit', { timeout: 1000 }, ({ simulation }) => expect(simulation).toReach({ crashed: true }, { timeoutMs: 1e9 }));
      test('scenario', { timeout: 1000 }, ({ simulation }) => expect(simulation).toPassScenario('emergency'));
      test('both', ({ emulator, simulation }) => {});
      test.concurrent('concurrent', ({ simulation }) => {});`,
  });
  const { stdout, stderr } = await run('vitest/vitest.mjs', 'run', '--reporter=junit', '--testTimeout=60000');
  expect(stderr).toBe('');
  const failures = stdout.matchAll(/<testcase [^>]* name="(.*?)"[^>]*>\s*<failure [^>]*>(.*?)<\/failure>/gs);
  const told = Object.fromEntries([...failures].map(([, name, text]) => [name, text]));
  expect(told.plain).toMatch(
    /expected 1 to be 2.*The drone at .*Last commands:.*REF land.*Findings:.*note ref-fixed-bits/s,
  );
  expect(told.matcher).toMatch(/flight is landed.*The drone at 0.01 s: landed at \[0, 0, 0\].*drone.test.mjs:8/s);
  expect(told.matcher.match(/No command was received/g)).toHaveLength(1);
  expect(told['time limit']).toMatch(/timed out.*The drone at .*No command was received/s);
  expect(told.scenario).toMatch(
    /timed out.*during step 1, wait .*needs a client that asks for navdata.*The drone at /s,
  );
  expect(told.scenario.match(/No command was received/g)).toHaveLength(1);
  expect(told.both).toMatch(/needs real timers/);
  expect(told.concurrent).toMatch(/Concurrent tests/);
});

test('fixtures and matchers are typed for a user', async () => {
  const run = userProject({
    'drone.test.mts': `
      import { createSimulation } from 'ardrone-emulator';
      import { expect, test } from 'ardrone-emulator/vitest';
      test.override({ droneOptions: { firmware: '2.3.3', host: 'auto' } });
      test('types', async ({ emulator, socket }) => {
        await using simulation = createSimulation();
        socket.on('message', (data, { port }) => data.readUInt32LE(port));
        await expect(simulation).not.toReach({ flight: 'hovering' }, { timeoutMs: 1 }).then();
        expect(emulator.drone).toHaveReceived({ config: 'control:outdoor', value: true });
        // @ts-expect-error
        await expect(emulator).toReach({ flight: 'soaring' });
        // @ts-expect-error
        expect(emulator).toHaveNoFindings({ except: ['no-such-code'] });
        // @ts-expect-error
        emulator.noSuchThing;
      });`,
  });
  const flags = '--noEmit --strict --skipLibCheck --module nodenext --target esnext --types node'.split(' ');
  expect(await run('typescript/bin/tsc', ...flags, 'drone.test.mts')).toMatchObject({ stdout: '', status: 0 });
});
