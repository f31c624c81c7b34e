// A recording of format version 2 holds the flight itself, and not only what it takes to simulate it again.
import { readFileSync } from 'node:fs';
import { crc32 } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { replay, UsageError } from '../../../emulator/index.ts';
import { packTable, unpackTable } from '../../../emulator/recording/packed-table.ts';
import { effort } from '../../robustness/fuzzing.ts';
import { pageDataIn } from '../../support/page-data.ts';
import { altered, fileOf, linesOf, record, scratchFile, VERSION_1, VERSION_2 } from './recordings.ts';

async function exportsOf(file) {
  const [csv, pcap, html] = ['a.csv', 'a.pcap', 'a.html'].map((name) => scratchFile(name));
  const result = await replay(file, { csv, csvPeriodMs: 5, pcap, html });
  const { flight } = pageDataIn(html);
  return { result, csv: readFileSync(csv, 'utf8'), pcap: readFileSync(pcap, 'latin1'), flight };
}

test('exports show the recorded flight even when the replay flies otherwise, and the difference is measured', async () => {
  const { file, pilots } = await record({}, (pilot) => pilot.connect('full').takeOff().move({ roll: 0.2 }).run(1000));
  const [same, other] = await Promise.all(
    [file, altered(file, (lines) => (lines[1].settings.seed += 1))].map(exportsOf),
  );
  expect(same.result).toMatchObject({ identical: true, formatVersion: 3, pathDifference: { distanceM: 0 } });
  expect(other.result.identical).toBe(false);
  expect(other.result.pathDifference.distanceM).toBeGreaterThan(0.001);
  expect(other.csv === same.csv && other.pcap === same.pcap).toBe(true);
  expect(other.flight.drones).toEqual(same.flight.drones);
  expect(other.pcap.includes(Buffer.from(pilots[0].packets.at(-1)).toString('latin1'))).toBe(true);
  expect(other.flight.drones[0].events).toEqual(pilots[0].drone.events);
});

test('each command is marked as accepted, ignored or lost', async () => {
  const { file } = await record({}, ({ drone, sim }) => {
    const send = (text) => {
      drone.receive(5556, text);
      sim.advance(30);
    };
    send('AT*COMWDG=5\r');
    send('AT*COMWDG=6\rAT*FTRIM=2\rnonsense\r');
    drone.apply({ loseCommand: 'CONFIG' });
    send('AT*CONFIG=7,"a:b","1"\rAT*CTRL=8,5,0\r');
    drone.apply({ link: { blackout: true }, for: '20ms' });
    send('AT*CTRL=9,5,0\r');
    drone.apply({ link: { latency: '100ms', duplicate: '100%' } });
    for (const number of [10, 11]) send(`AT*CALIB=${number},0\r`);
    sim.advance(200);
  });
  const { commands } = (await exportsOf(file)).flight.drones[0];
  expect(commands.map(({ firstMs, count, text, fate }) => `${firstMs} ${count} ${text} ${fate}`)).toEqual([
    '0 2 AT*COMWDG=5 accepted',
    '30 1 AT*FTRIM=2 ignored',
    '30 1 nonsense ignored',
    '60 1 AT*CONFIG=7,"a:b","1" lost',
    '60 1 AT*CTRL=8,5,0 accepted',
    '90 1 AT*CTRL=9,5,0 lost',
    '120 2 AT*CALIB=10,0 accepted',
  ]);
});

test('the page has what navdata said beside the truth, and how old that was', async () => {
  const { file } = await record({}, (pilot) => {
    pilot
      .connect()
      .takeOff()
      .drone.apply({ link: { port: 'navdata', direction: 'down', blackout: true } });
    pilot.move({ gaz: 1 }).run(1500);
  });
  const { truth, navdata } = (await exportsOf(file)).flight.drones[0];
  expect([navdata.ageMs[0], truth.zM[0]]).toEqual([null, expect.closeTo(0, 2)]);
  expect(navdata.ageMs.at(-1)).toBeGreaterThan(1400);
  expect(navdata.altitudeM.at(-1)).toBeCloseTo(truth.zM.at(-31), 0);
  expect(truth.zM.at(-1) - navdata.altitudeM.at(-1)).toBeGreaterThan(0.4);
  expect(truth.gazStick.at(-1)).toBe(1);
});

test('a recording of version 1 gives a page too, by being flown again', async () => {
  const { result, flight } = await exportsOf(VERSION_1);
  expect(result).toMatchObject({ formatVersion: 1, pathDifference: null });
  expect(flight).toMatchObject({ source: 'simulated', startMs: 0, endMs: 2700 });
  expect(flight.drones.map(({ truth }) => truth.flight.length)).toEqual([55, 55]);
  expect(flight.drones[0].commands.map(({ fate }) => fate)).toContain('accepted');
});

// Its navdata is not expected to match: later releases may fly differently.
test('a stored recording of version 2 still gives the flight that it gave', async () => {
  const { result, csv, pcap, flight } = await exportsOf(VERSION_2);
  expect(result).toMatchObject({ formatVersion: 2, ending: 'closed', drones: 2 });
  const { truth, commands, events } = flight.drones[0];
  expect({
    csv: crc32(csv),
    pcap: crc32(Buffer.from(pcap, 'latin1')),
    states: [...new Set(truth.flight)],
    last: Object.values(truth)
      .map((column) => column.at(-1))
      .join(),
    fates: [...new Set(commands.map(({ fate }) => fate))],
    events: [...new Set(events.map(({ type }) => type))].join(),
    output: flight.output,
    verdict: flight.verdict.status,
  }).toEqual({
    csv: 1812142397,
    events: 'step,client,link,config,navdata,flight,fault,finding,emergency',
    fates: ['accepted', 'lost', 'ignored'],
    last: 'emergency,connected,cutout,false,true,indoor,0,0,0,0,0,0,0,0,0,1,100,2411726068,0,0,0,0,0,0,0,0,0,0,0,0,red,red,red,red',
    output: [
      { stream: 'stdout', text: 'taking off', timeMs: 0 },
      { stream: 'stderr', text: 'still waiting', timeMs: 900 },
    ],
    pcap: 9144571,
    states: ['landed', 'takingOff', 'emergency'],
    verdict: 'failed',
  });
});

test('an event that only a later release knows is left out', async () => {
  const { file } = await record({}, (pilot) => pilot.connect());
  const later = altered(file, (lines) => lines.find((line) => line[1] === 'event').splice(3, 1, { type: 'hail' }));
  const [known, all] = (await Promise.all([later, file].map(exportsOf))).map(({ flight }) => flight.drones[0].events);
  expect(known).toEqual(all.slice(1));
});

test('any rows come back from a packed table, which is one line', () => {
  const tables = fc
    .integer({ min: 1, max: 40 })
    .chain((size) => fc.array(fc.uint8Array({ minLength: size, maxLength: size }), { minLength: 1 }));
  const property = fc.property(tables, (rows) => {
    const line = packTable(Buffer.concat(rows), rows[0].length);
    expect([line.indexOf('\n'), line.indexOf('\r')]).toEqual([line.length - 1, -1]);
    expect(unpackTable(line.subarray(0, -1))).toEqual(rows.map((row) => Buffer.from(row)));
  });
  fc.assert(property, effort(200, 1));
});

test('a changed byte of a table is refused, and fuzzed rows are replayed or refused', async () => {
  const { file } = await record({}, (pilot) => pilot.connect());
  const at = linesOf(file).findIndex(Buffer.isBuffer);
  await expect(replay(altered(file, (lines) => (lines[at][9] ^= 0x80)))).rejects.toThrow(
    `damaged at line ${at + 1}. Its table cannot be unpacked`,
  );
  const rows = unpackTable(linesOf(file)[at]);
  const seen = new Set();
  const property = fc.asyncProperty(
    fc.noBias(fc.nat(Buffer.concat(rows).length - 1)),
    fc.nat(255),
    async (place, byte) => {
      const table = packTable(Buffer.concat(rows).fill(byte, place, place + 1), rows[0].length).subarray(0, -1);
      const outcome = await replay(
        altered(file, (lines) => lines.splice(at, 1, table)),
        { csv: fileOf('') },
      ).catch((error) => (error instanceof UsageError ? undefined : Promise.reject(error)));
      seen.add(outcome ? 'replayed' : 'refused');
    },
  );
  await fc.assert(property, effort(60, 6));
  expect([...seen].sort()).toEqual(['refused', 'replayed']);
});
