import { expect, test } from 'vitest';
import { createSimulation } from '../../../emulator/index.ts';
import { RECENT_FLIGHT, SAMPLE_MS, TraceBuilder } from '../../../emulator/trace/trace-builder.ts';
import { followSimulation } from '../../../emulator/trace/trace-entry.ts';
import { decodeTruth, encodeTruth } from '../../../emulator/trace/truth-row.ts';
import { EMERGENCY_CAUSES, FLIGHT_STATES, LINK_STATES } from '../../../scenarios/vocabulary/state.ts';
import { call } from '../../support/http.ts';
import { pageDataOf } from '../../support/page-data.ts';
import { Pilot } from '../../support/pilot.ts';
import { testEmulator } from '../../support/sockets.ts';

test('the HTTP API gives the flight so far as a page, without its token', async () => {
  const token = 'a-token-that-is-secret';
  const emulator = await testEmulator({ httpPort: 0, paused: true, token });
  new Pilot({}, emulator.simulation, emulator.drone).connect().takeOff();
  const url = `${emulator.url}/api/report.html`;
  expect((await call(url)).status).toBe(401);
  const html = await (await fetch(url, { headers: { authorization: `Bearer ${token}` } })).text();
  const { flight } = pageDataOf(html);
  expect(flight).toMatchObject({ ending: 'running', startMs: 0, endMs: emulator.clock.timeMs, verdict: null });
  expect(flight.drones[0].truth.zM.at(-1)).toBeCloseTo(emulator.drone.state.position.z, 1);
  expect(`${html}${JSON.stringify(flight)}`.includes(token)).toBe(false);
});

test('a trace that is full drops its oldest part, and each sample keeps its time', () => {
  const simulation = createSimulation({ world: 'field' });
  const { drone } = simulation;
  const trace = new TraceBuilder(simulation, { samples: 40, datagrams: 20, events: 5 });
  followSimulation(simulation, SAMPLE_MS, trace.add);
  for (let second = 1; second <= 10; second++) {
    drone.apply({ battery: 100 - 5 * second });
    for (let part = 0; part < 10; part++) {
      drone.receive(5556, `AT*CALIB=1,${10 * second + part}\r`);
      simulation.advance(100);
    }
  }
  const { startMs, drones } = trace.build({ source: 'live', ending: 'running' });
  const [{ truth, navdata, commands, events }] = drones;
  expect(startMs).toBeGreaterThanOrEqual(8000);
  expect(truth.batteryPercent.indexOf(50)).toBe((9050 - startMs) / SAMPLE_MS);
  expect([navdata.ageMs.length, events.length]).toEqual([truth.zM.length, 5]);
  expect(commands.length).toBeLessThanOrEqual(20);
  expect(commands.at(-1)).toMatchObject({ firstMs: 9900, text: 'AT*CALIB=1,109', fate: 'accepted' });
});

test('a trace that begins late, as on the virtual clock, says when it began', async () => {
  const emulator = await testEmulator({ paused: true });
  emulator.clock.step(1020);
  const trace = emulator.keepTrace(RECENT_FLIGHT);
  emulator.clock.step(100);
  const { startMs, endMs, drones } = trace.build({ source: 'live', ending: 'running' });
  expect([startMs, endMs, drones[0].truth.zM.length]).toEqual([1000, 1100, 3]);
});

test('a row of the truth can hold every word of a state', () => {
  const simulation = createSimulation({ world: 'field' });
  const truths = [];
  followSimulation(simulation, SAMPLE_MS, (_, { truth }) => truths.push(truth));
  for (const [field, words] of Object.entries({
    flight: FLIGHT_STATES,
    link: LINK_STATES,
    emergency: EMERGENCY_CAUSES,
  })) {
    for (const word of words) {
      const truth = { ...truths[0], [field]: word };
      expect(decodeTruth(Buffer.from(encodeTruth(truth)))).toEqual(truth);
    }
  }
});
