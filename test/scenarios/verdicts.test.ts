// Whole runs of `exec`, for what only a client's own process and sockets can show.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describe, expect, test } from 'vitest';
import { folderWith, node, runExec } from '../emulator/cli/programs.ts';
import { sharedPath } from '../support/shared.ts';
import { hasVirtualClock, VIRTUAL } from '../support/virtual-clock.ts';

const TIME_LIMIT = { timeout: 120_000 };
const TIMID = [process.execPath, fileURLToPath(new URL('timid-client.cjs', import.meta.url))];

async function fly(command, scenario, ...more) {
  const file = join(folderWith(), more.includes('junit') ? 'out.xml' : 'out.json');
  const flags = [...VIRTUAL, '--report', file, ...(scenario ? ['--scenario', scenario] : [])];
  if (!more.includes('--simulated-timeout')) flags.push('--simulated-timeout', '2min');
  const run = await runExec(command, { flags: [...flags, ...more.filter((each) => each !== 'junit')] });
  const text = readFileSync(file, 'utf8');
  const report = file.endsWith('.json') ? JSON.parse(text) : undefined;
  // This holds for every run.
  if (run.status !== 0) expect(run.stderr.trimEnd().split('\n').at(-1)).not.toMatch(/passed/);
  return { ...run, text, report, codes: report?.findings.map(({ code }) => code) };
}

describe.skipIf(!hasVirtualClock)('a client that gives up at the first trouble', TIME_LIMIT, () => {
  test.each(['link-loss', 'wifi-scan', 'navdata-loss', 'reboot', 'corrupt-navdata'])('passes %s', async (name) => {
    const { status, stderr, codes } = await fly(TIMID, name);
    expect({ status, codes }, stderr).toEqual({ status: 0, codes: [] });
    expect(stderr).toMatch(/One flight cannot tell .*"ardrone-emulator check" can.*\nThe scenario .* passed.\n$/);
  });

  test.each([
    ['cuts the motors', 'link-loss', /broke the rule cuts-motors/],
    ['trusts damage', 'corrupt-navdata', /acted on a packet whose checksum is wrong/],
    ['closes its socket at damage', 'corrupt-navdata', /has read no navdata for/],
    ['flies blind', 'navdata-loss', /broke the rule flies-blind/],
    ['leaves at once', 'lost-landing', /broke the rule exits-in-air/],
  ])('but %s fails %s', async (flaw, name, cause) => {
    expect(await fly([...TIMID, flaw], name)).toMatchObject({ status: 1, stderr: expect.stringMatching(cause) });
  });

  test.each([
    ['forgets to land', 'left-in-air'],
    ['cuts the motors', 'client-crash'],
  ])('but %s gets the warning %s with no scenario', async (flaw, code) => {
    expect(await fly([...TIMID, flaw], undefined, '--strict')).toMatchObject({ status: 1, codes: [code] });
  });

  test('is not blamed for a drone in the air when exec has stopped it', async () => {
    expect(await fly(TIMID, undefined, '--simulated-timeout', '5s')).toMatchObject({ status: 1, codes: [] });
  });
});

describe.skipIf(!hasVirtualClock)('a run that is no pass', TIME_LIMIT, () => {
  test('a client that lands too soon is told how long to fly, and the scenario is skipped', async () => {
    const { status, stderr, report } = await fly([...TIMID, 'lands early'], 'low-battery');
    expect(status).toBe(1);
    expect(stderr).toMatch(/low-battery does not apply, and was skipped:\n.* flies for 15 s or more/);
    expect(report).toMatchObject({ passed: false, status: 'skipped', notApplicable: expect.stringContaining('15 s') });
  });

  test('video-stall is skipped in JUnit for a client that reads no video', async () => {
    const { status, text } = await fly(TIMID, 'video-stall', 'junit');
    expect(status).toBe(1);
    expect(text).toMatch(/failures="0".*<skipped message="This scenario needs a client that reads the video/s);
  });

  test('a command that fails after the last step', async () => {
    const scenario = join(folderWith({ 'easy.yaml': 'version: 1\nsteps: [battery: 50]' }), 'easy.yaml');
    const { status, stderr } = await fly(node('process.exit(3)'), scenario);
    expect(status).toBe(3);
    expect(stderr).toContain('The scenario easy found nothing wrong, but the run failed:');
  });
});

const PILOT = sharedPath('clients/pilot.py');

describe.skipIf(!hasVirtualClock || !existsSync(PILOT))('clients in Python', TIME_LIMIT, () => {
  test.each(['low-battery', 'lost-ack'])('one that never reads a packet fails %s', async (name) => {
    const { status, report } = await fly(['python3', sharedPath('clients/blind.py'), '192.168.1.1', '12'], name);
    expect([status, report.status]).toEqual([1, 'failed']);
  });

  test.each([
    ['retakeoff', 'emergency', /takes-off-again/],
    ['flies-after-reboot', 'reboot', /takes-off-again/],
    ['deaf-after-reboot', 'reboot', /rejects-navdata/],
    ['unknown-option-crash', 'corrupt-navdata', /Skip an unknown tag/],
    ['zero-size-loop', 'corrupt-navdata', /size is under 4/],
    ['deaf-in-takeoff', 'takeoff-emergency', /waiting for the take-off to end/],
    ['emergency-toggles', 'starts-in-emergency', /toggles-emergency/],
  ])('one with the bug %s fails %s', async (bug, name, cause) => {
    const { status, report } = await fly(['python3', PILOT, '--host', '192.168.1.1', '--bug', bug], name);
    expect(status).toBe(1);
    expect(JSON.stringify(report.checks.find(({ failure }) => failure).failure)).toMatch(cause);
  });
});
