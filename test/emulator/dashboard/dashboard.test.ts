import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { loadScenario } from '../../../scenarios/files/load-scenario.ts';
import { VERB_NAMES } from '../../../scenarios/vocabulary/actions.ts';
import { connectArDrone } from '../../support/ar-drone.ts';
import { hasBrowser, hideWebGl, launchBrowser } from '../../support/browser.mjs';
import { startCli } from '../../support/cli.ts';
import { scratchFolder } from '../../support/scratch.ts';
import { eventually, testEmulator } from '../../support/sockets.ts';

describe.skipIf(!hasBrowser)('the dashboard, in Chromium', () => {
  let browser = null;
  beforeAll(async () => {
    browser = await launchBrowser();
  });
  afterAll(() => browser?.close());

  /** WebGL in software takes both cores, so only the tests that are about the 3D view have it. */
  async function open(options = {}, { webGl = false, before = undefined, tolerated = /^$/ } = {}) {
    const emulator = await testEmulator({ httpPort: 0, ...options });
    const page = await browser.newPage({ viewport: { width: 1000, height: 700 } });
    page.setDefaultTimeout(60_000);
    const errors = [];
    page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
    page.on('pageerror', (error) => errors.push(error.message));
    page.on(
      'request',
      (request) =>
        /^(data|blob):/.test(request.url()) || request.url().startsWith(emulator.url) || errors.push(request.url()),
    );
    onTestFinished(async () => {
      await page.close();
      expect(errors.filter((error) => !tolerated.test(error))).toEqual([]);
    });
    if (!webGl) await page.addInitScript(hideWebGl);
    if (before) await page.addInitScript(before);
    await page.goto(emulator.url);
    if (!options.token) await page.waitForSelector(`[data-drawing="${webGl ? 'ready' : 'no WebGL'}"]`);
    const click = (name) => page.getByRole('button', { name }).click();
    const shows = (label, pattern) =>
      eventually(async () => expect(await page.getByLabel(label, { exact: true }).innerText()).toMatch(pattern));
    return { emulator, drone: emulator.drone, page, click, shows };
  }

  // A wait for a state that passes begins before the input that causes it, since a busy browser answers late.
  const PATIENT = { timeoutMs: 600_000 };

  test('takes off and moves by keyboard, hovers when the focus goes, and lands', async () => {
    const { page, drone, shows } = await open({ world: 'field', speed: 2 });
    await page.getByText('No client yet').waitFor();
    await page.keyboard.press('t');
    await shows('Flight state', /Hovering/);
    await page.keyboard.down('ArrowUp');
    await Promise.all([
      drone.waitFor({ inside: { x: [1, 100] }, altitude: { above: 1.2 } }, PATIENT),
      page.keyboard.down('w'),
    ]);
    await shows('Commands', /PCMD pitch -0.7, gaz 1/);
    await page.evaluate("dispatchEvent(new Event('blur'))");
    await drone.waitFor({ flight: 'hovering', speed: { below: 0.2 } }, PATIENT);
    await page.keyboard.press('l');
    await shows('Flight state', /Landed/);
    expect(drone.findings.filter(({ code }) => code !== 'watchdog-gap' && code !== 'gap-on-ground')).toEqual([]);
  });

  test('the touch keys form two pads for the thumbs, and steer while they are held', async () => {
    const { page, drone } = await open({ paused: true });
    await page.setViewportSize({ width: 360, height: 800 });
    const key = (name) => page.getByRole('button', { name, exact: true });
    const boxes = (...names) => Promise.all(names.map((name) => key(name).boundingBox()));
    await eventually(async () => {
      const pads = [
        await boxes('Climb', 'Turn left', 'Descend', 'Turn right'),
        await boxes('Forward', 'Left', 'Backward', 'Right'),
      ];
      for (const [up, left, down, right] of pads) {
        expect([up.x, left.y, right.y]).toEqual([down.x, down.y, down.y]);
        expect(Math.min(down.y - up.y, down.x - left.x, right.x - down.x, up.width, up.height)).toBeGreaterThanOrEqual(
          44,
        );
      }
      expect(pads.map((pad) => pad.every(({ x }) => x < 180))).toEqual([true, false]);
    });

    const lastSticks = () => drone.commands.findLast(({ name }) => name === 'PCMD');
    await key('Climb').hover();
    await page.mouse.down();
    await eventually(() => expect(drone.commands).toContainEqual(expect.objectContaining({ name: 'PCMD', gaz: 1 })));
    await page.mouse.up();
    await page.getByRole('button', { name: 'Climb', pressed: false }).waitFor();
    await eventually(() => expect(lastSticks().gaz).toBe(0));
  });

  test('flies by gamepad', async () => {
    const before = `const pad = { connected: true, axes: [0, 0, 0, 0], buttons: [{ pressed: false }] };
      Object.assign(window, { pad }).navigator.getGamepads = () => [null, pad];`;
    const { page, drone } = await open({ world: 'field', speed: 4 }, { before });
    await page.evaluate('pad.buttons[0].pressed = true');
    await drone.waitFor({ flight: 'hovering' }, PATIENT);
    await Promise.all([
      drone.waitFor({ inside: { y: [-100, -1] } }, PATIENT),
      page.evaluate('pad.axes = [0.1, 0, 1, 0]'),
    ]);
    expect(drone.commands).toContainEqual(expect.objectContaining({ name: 'PCMD', roll: 1, yaw: 0 }));
  });

  test('the demo flight takes off, turns and lands, and hits nothing', async () => {
    const { click, drone } = await open({ speed: 2 });
    await Promise.all([drone.waitFor({ heading: { above: 45, below: 315 } }, PATIENT), click('Demo flight')]);
    expect(await drone.waitFor({ flight: ['landed', 'emergency'] }, PATIENT)).toMatchObject({
      flight: 'landed',
      crashed: false,
    });
  });

  test('watches an ar-drone flight, in 3D and through the camera, and leaves it the controls and the video', async () => {
    const { emulator, page, drone, shows } = await open({}, { webGl: true });
    const picture = () => page.getByLabel("The drone's camera").evaluate((canvas) => canvas.toDataURL());
    const view = () => page.screenshot({ clip: { x: 20, y: 200, width: 200, height: 100 } });
    const [blank, viewBefore] = [
      await page.evaluate("Object.assign(document.createElement('canvas'), { width: 640, height: 360 }).toDataURL()"),
      await view(),
    ];
    await eventually(async () => expect((await picture()) === blank).toBe(false));
    const pictureBefore = await picture();

    const client = connectArDrone(emulator);
    client.takeoff();
    await shows('Flight state', /Hovering/);
    await eventually(async () => expect((await picture()) === pictureBefore).toBe(false));
    expect(viewBefore.length, 'a view that is not plain').toBeGreaterThan(5000);
    await eventually(async () => expect((await view()).equals(viewBefore)).toBe(false));
    await shows('Connection', /Navdata is being sent.*demo mode.*1 key changed.*Cleared.*Connect to TCP/s);
    await shows('Commands', /REF fly\s+×\d+/);
    await page.getByText('Your client has the controls').waitFor();
    await page.keyboard.press('x');
    await drone.waitFor({ flight: 'hovering', for: '300ms' });
    expect(drone.state.streaming).toEqual(['navdata']);
  });

  test('shows where a client is stuck, and outlines the tags that the drone detects', async () => {
    const { emulator, page, drone, click, shows } = await open({ paused: true, set: { 'detect:detect_type': 12 } });
    drone.receive(5554, '\x01\0\0\0');
    await shows('Connection', /Navdata is being sent/);
    expect(await page.locator('.connection [data-status=running]').innerText()).toMatch(/Bootstrap.*navdata_demo/s);

    const { center } = emulator.world.tags.find(({ kind, upright }) => kind === 'black-roundel' && !upright);
    drone.apply({ place: { at: [center.x, center.y, 1], hold: true } });
    emulator.clock.step(100);
    await click('Bottom');
    await page.locator('.tag', { hasText: /blackRoundel 1\.\d m/ }).waitFor();
  });

  test('blames a client that leaves in the air, but not one that has landed, nor a flight by hand', async () => {
    const { emulator, page, drone, click, shows } = await open({ paused: true });
    const fallSilent = () => emulator.clock.step(2500, { watchdogs: true });
    drone.receive(5556, 'AT*CONFIG=1,"general:navdata_demo","TRUE"\rAT*CTRL=2,5,0\rAT*REF=3,290718208\r');
    emulator.clock.step(8000);
    fallSilent();
    await shows('Connection', /The link was lost/);

    drone.receive(5556, 'AT*REF=1,290717696\r');
    emulator.clock.step(8000);
    fallSilent();
    await click('Config');
    await eventually(async () => expect(await page.locator('.config').innerText()).toMatch(/flying_time\s+[1-9]/));
    await click(/^Client/);
    await shows('Connection', /The client has left.*1 key changed/s);
    expect(await page.locator('.connection [data-status=failed]').count()).toBe(0);

    await click('Take off');
    await page.getByText('Flown by hand').waitFor();
    expect(await page.locator('.connection').count()).toBe(0);
  });

  test('injects and undoes a fault, and saves a scenario that validate accepts', async () => {
    const { emulator, page, drone, click, shows } = await open({ paused: true });
    await click('Faults');
    await click('Inject Battery charge');
    await page.getByText('Save 1 as scenario').waitFor();
    await shows('State bits that are set', /altitudeControl/);
    await click('Step');
    await shows('State bits that are set', /vbatLow/);
    emulator.clock.step(1900);
    await page.getByRole('timer').getByText('2.0 s').waitFor();
    await click('Undo battery: 15%');
    await eventually(() => expect([drone.state.battery, drone.faults]).toEqual([100, []]));

    await page.getByLabel('Duration').selectOption('For 3 s');
    await click(/^Bad link/);
    await page.getByLabel('Direction').selectOption('up');
    await page.getByLabel('Loss (%)').fill('0.5');
    await page.getByLabel('Latency (ms)').clear();
    await page.getByLabel('Blackout').check();
    await click('Inject Bad link');
    const [download] = await Promise.all([page.waitForEvent('download'), click('Save 2 as scenario')]);
    const file = join(scratchFolder(), 'faults.yaml');
    await download.saveAs(file);
    expect((await startCli(['validate', file]).ended).status).toBe(0);
    expect(loadScenario(file).steps.map(({ label }) => label)).toEqual([
      'battery: 15%, for: 2s',
      'wait 2s',
      'link: { direction: up, loss: 0.5%, blackout: true }, for: 3s',
      'wait 10s',
    ]);
  });

  test('offers every action, and each can be injected as it is offered', async () => {
    const { page, drone, click } = await open({ paused: true });
    await click('Faults');
    const injectButtons = page.getByRole('button', { name: /^Inject / });
    await injectButtons.first().waitFor();
    await injectButtons.evaluateAll((buttons) => buttons.map((button) => button.click()));
    await eventually(() => {
      const begun = drone.events.filter(({ type, active }) => type === 'fault' && active);
      expect(begun.flatMap(({ action }) => Object.keys(action)).sort()).toEqual(VERB_NAMES.toSorted());
    });
  });

  test('shows a refusal at its fault, until the entries change', async () => {
    const { page, drone, click } = await open({ paused: true }, { tolerated: /status of 400/ });
    await click('Faults');
    const sensor = page.getByRole('form', { name: 'Broken sensor' });
    await click(/^Broken sensor/);
    await sensor.getByLabel('Fault', { exact: true }).selectOption('bias');
    await click('Inject Broken sensor');
    await sensor.getByRole('alert').getByText('need a size').waitFor();
    expect(await page.getByRole('alert').count()).toBe(1);

    await sensor.getByLabel('Sensor', { exact: true }).selectOption('barometer');
    await sensor.getByRole('alert').waitFor({ state: 'detached' });
    await sensor.getByLabel('Size (Pa)').fill('-40');
    await click('Events');
    await click('Faults');
    await click('Inject Broken sensor');
    await eventually(() =>
      expect(drone.faults.map(({ action }) => action)).toEqual([
        { sensor: { name: 'barometer', fault: 'bias', size: -40 } },
      ]),
    );
  });

  test('opens a closed fault to point at an entry that is out of range', async () => {
    const { page, drone, click } = await open({ paused: true });
    await click('Faults');
    await click(/^Weak motor/);
    await page.getByLabel('Power (%)').fill('150');
    await click(/^Weak motor/);
    await click('Inject Weak motor');
    await page.getByLabel('Power (%)').and(page.locator(':focus:invalid')).waitFor();
    expect(drone.faults).toEqual([]);
  });

  test('takes an action in YAML too', async () => {
    const { page, drone, click } = await open({ paused: true }, { tolerated: /status of 400/ });
    await click('Faults');
    await page.getByText('Write an action in YAML').click();
    await page.getByLabel('An action of your own').fill('link: { los: 60% }');
    await click('Apply');
    await page.getByRole('alert').getByText('Did you mean loss?').waitFor();
    await page.getByLabel('An action of your own').fill('link: { loss: 60% }, for: 5s');
    await click('Apply');
    await eventually(() => expect(drone.faults).toMatchObject([{ action: { link: { loss: '60%' }, for: '5s' } }]));
  });

  test('saves the flight as a page, without the token', async () => {
    const { page, click } = await open({ token: 's3cret' }, { tolerated: /status of 401/ });
    await page.getByLabel('Token').fill('s3cret');
    await click('Open');
    const [download] = await Promise.all([page.waitForEvent('download'), click('Save flight')]);
    expect(download.suggestedFilename()).toBe('flight.html');
    const html = readFileSync(await download.path(), 'utf8');
    expect(html).toMatch(/^<!doctype html>/i);
    expect(html.includes('id="page-data"'), 'holds the data').toBe(true);
    expect(`${download.url()} ${html}`.includes('s3cret'), 'holds the token').toBe(false);
  });

  test('runs a scenario to its verdict', async () => {
    const { page, drone, click, shows } = await open({ speed: 5 });
    await click('Scenario');
    await click('Run low-battery');
    await shows('Scenario run', /running/);
    await click('Take off');
    await shows('Scenario run', /failed.*Expected { command: land } within/s);
    await click('Reset');
    await eventually(() => expect(drone.state.flight).toBe('landed'));

    const buffer = Buffer.from('version: 1\nsteps:\n  - battery: 50\n  - expect: { battery: { below: 51 } }\n');
    await page.locator('input[type=file]').setInputFiles({ name: 'mine.yaml', mimeType: 'text/plain', buffer });
    await shows('Scenario run', /mine.yaml\s+passed/);
  });

  test('says what a step waits for, and passes a scenario that is flown by hand', async () => {
    const { page, drone, click, shows } = await open({ speed: 4 });
    await click('Scenario');
    await click('Run emergency');
    await shows('Scenario run', /running.*needs a client that asks for navdata/s);
    await page.keyboard.press('t');
    await shows('Scenario run', /^emergency\s+passed(?!.*needs a client)/s);
    expect(drone.findings.filter(({ code }) => code !== 'watchdog-gap')).toEqual([]);
  });

  test("a client's markup stays text", async () => {
    const { page, drone, click } = await open({ paused: true });
    const markup = '<img src=x onerror=alert(1)>';
    drone.receive(5556, `AT*CONFIG=1,"general:ardrone_name","${markup}"\rAT*${markup}\r`);
    await page.locator('.findings').getByText(markup).waitFor();
    for (const panel of [/^Client/, 'Config', 'Events']) {
      await click(panel);
      await page.locator('.log, .config').getByText(markup).first().waitFor();
      expect(await page.locator('aside img').count()).toBe(0);
    }
  });

  test('chooses among drones, and fits a narrow window', async () => {
    const { emulator, page, click } = await open({ drones: 2 });
    await page.setViewportSize({ width: 1100, height: 640 });
    await page.getByLabel('Drone', { exact: true }).waitFor();
    const topOf = async (name) => (await page.getByRole('button', { name, exact: true }).boundingBox()).y;
    await eventually(async () => expect(await topOf('Save flight')).toBe(await topOf('Reset')));
    await page.setViewportSize({ width: 360, height: 640 });
    await page.getByLabel('Drone', { exact: true }).selectOption('2');
    await Promise.all([emulator.drones[1].waitFor({ flight: 'takingOff' }, PATIENT), click('Take off')]);
    expect(emulator.drone.state.flight).toBe('landed');
    await eventually(async () => expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(360));
    await click('Faults');
    await click(/^Bad link/);
    expect(await page.locator('.panel').evaluate((panel) => panel.scrollWidth - panel.clientWidth)).toBe(0);
  });

  test.each([1280, 400])('without WebGL, the camera is as large as the stage allows, at %i px', async (width) => {
    const { page } = await open({ paused: true });
    await page.setViewportSize({ width, height: 720 });
    await eventually(async () => {
      const [stage, picture] = await Promise.all(
        ['.stage', '.picture'].map((part) => page.locator(part).boundingBox()),
      );
      expect(Math.max(picture.width / stage.width, picture.height / stage.height)).toBeCloseTo(1, 1);
      expect(picture.x + picture.width / 2).toBeCloseTo(stage.x + stage.width / 2, 0);
    });
  });

  test('asks for the token, says when the emulator has gone, and reconnects', async () => {
    const { emulator, page, click } = await open({ token: 's3cret' }, { tolerated: /status of (401|503)|net::ERR_/ });
    await page.getByLabel('Token').fill('s3cret');
    await click('Open');
    await page.getByText('firmware 2.4.8').waitFor();
    await emulator.close();
    await page.getByText('The emulator has gone').waitFor();
    await testEmulator({ httpPort: Number(new URL(emulator.url).port), firmware: '1.7.4' });
    await page.getByText('firmware 1.7.4').waitFor();
    await page.getByText('The emulator has gone').waitFor({ state: 'detached' });
  });
});
