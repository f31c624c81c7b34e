// The size of a report page, and whether a long flight costs more to open and to scrub than its length explains.
import { mkdtempSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { createSimulation } from '../../dist/emulator/index.js';
import { runPageOf } from '../../dist/emulator/trace/html.js';
import { SAMPLE_MS, TraceBuilder, WHOLE_RUN } from '../../dist/emulator/trace/trace-builder.js';
import { followSimulation } from '../../dist/emulator/trace/trace-entry.js';
import { floatToBits } from '../../dist/protocol/at/float.js';
import { hasBrowser, hideWebGl, launchBrowser } from '../support/browser.mjs';
import { compare, report } from './measure.mjs';

const CYCLE_MS = 30;
const SEEKS = 20;
const folder = mkdtempSync(join(tmpdir(), 'ardrone-emulator-'));

/** It circles with full navdata. No two PCMDs are alike, and the client prints a line with each. */
function pageOfFlight(minutes) {
  const sim = createSimulation({ world: 'field' });
  const trace = new TraceBuilder(sim, WHOLE_RUN);
  followSimulation(sim, SAMPLE_MS, trace.add);
  let sequence = 0;
  const send = (name, ...values) => sim.drone.receive(5556, `AT*${name}=${[++sequence, ...values]}\r`);
  sim.drone.receive(5554, '\x01');
  send('CONFIG', '"general:navdata_demo"', '"FALSE"');
  send('CTRL', 5, 0);
  while (sim.timeMs < minutes * 60_000) {
    const pitch = -0.3 + 0.1 * Math.sin(sim.timeMs / 1000);
    send('REF', 290718208);
    send('PCMD', 1, 0, floatToBits(pitch), 0, floatToBits(0.3));
    trace.add(sim.timeMs, { kind: 'output', stream: 'stdout', text: `pitch ${pitch}` });
    sim.advance(CYCLE_MS);
  }
  const file = join(folder, `${minutes}.html`);
  writeFileSync(file, runPageOf(trace.build({ source: 'live', ending: 'closed' })));
  return file;
}

/** Runs in the page. Each seek is to a distant time, and waits until it has been drawn. */
async function scrub(seeks) {
  const slider = document.querySelector('[aria-label=Playhead]');
  for (let seek = 1; seek <= seeks; seek++) {
    slider.value = slider.max * ((seek * 0.618) % 1);
    slider.dispatchEvent(new Event('input'));
    await new Promise(requestAnimationFrame);
  }
}

const files = { short: pageOfFlight(1), long: pageOfFlight(10) };
const megabytes = (name) => statSync(files[name]).size / 1e6;
report({
  work: 'the page of 60 s',
  value: megabytes('short'),
  unit: 'MB',
  baseline: 'limit',
  baselineValue: 3,
  atMost: 1,
});
const beside = (work, unit, { long, short }, atMost) =>
  report({ work: `${work} 10 minutes`, value: long, unit, baseline: '1 minute', baselineValue: short, atMost });
beside('the page of', 'MB', { long: megabytes('long'), short: megabytes('short') }, 10);

if (hasBrowser) {
  const browser = await launchBrowser();
  const pages = {};
  for (const name of Object.keys(files)) {
    pages[name] = await browser.newPage({ viewport: { width: 1440, height: 1200 } });
    pages[name].setDefaultTimeout(120_000);
    // WebGL in software would take nearly all the time, and the same for both flights.
    await pages[name].addInitScript(hideWebGl);
  }
  const forBoth = (work) => ({ short: () => work('short'), long: () => work('long') });
  async function open(name) {
    await pages[name].goto(pathToFileURL(files[name]).href);
    await pages[name].waitForFunction(
      () => document.querySelector('.camera canvas')?.getContext('2d').getImageData(0, 0, 1, 1).data[3],
    );
  }
  beside('opening', 'ms', await compare(forBoth(open), { calls: 1, rounds: 3 }), 10);
  const scrubs = forBoth((name) => pages[name].evaluate(scrub, SEEKS));
  const { long, short } = await compare(scrubs, { calls: 1, rounds: 3 });
  beside('a seek in', 'ms', { long: long / SEEKS, short: short / SEEKS }, 2);
  await browser.close();
} else console.log('  Opening and scrubbing were not measured, because there is no Chromium.');
rmSync(folder, { recursive: true });
