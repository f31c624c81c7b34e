import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { replay } from '../../../emulator/index.ts';
import { checkPageOf, runPageOf } from '../../../emulator/trace/html.ts';
import { packageFile } from '../../../scenarios/files/package-file.ts';
import { checkOf, reportOf } from '../../../scenarios/reports/report.ts';
import { hasBrowser, hideWebGl, launchBrowser } from '../../support/browser.mjs';
import { scratchFolder } from '../../support/scratch.ts';
import { eventually } from '../../support/sockets.ts';
import { hasVirtualClock, VIRTUAL } from '../../support/virtual-clock.ts';
import { folderWith, runExec } from '../cli/programs.ts';
import { BARE_WORLD, hoverUntil9s, traceOf } from './flights.ts';

function saved(html) {
  const file = join(scratchFolder(), 'page.html');
  writeFileSync(file, html);
  return file;
}

/** At 9 s it flies forward. At 10 s navdata is lost and the battery drops, and at 11 s a command is lost. */
function blindFlight() {
  const flight = traceOf((pilot, { print }) => {
    print('starting');
    hoverUntil9s(pilot).move({ pitch: -0.5 });
    print('going out');
    pilot.run(1000).drone.apply({ link: { port: 'navdata', direction: 'down', blackout: true } });
    pilot.drone.apply({ battery: 15 });
    pilot.run(1000).drone.apply({ loseCommand: 'FTRIM' });
    pilot.send('FTRIM').send('NONSENSE').run(2000);
    print('too late', 'stderr');
  });
  const failure = { message: 'It flew on.', details: ['Hover instead.', 'Last commands:', 'history'], timeMs: 12_500 };
  return {
    ...flight,
    verdict: reportOf({ name: 'blind', startedAt: '', checks: [checkOf('step', 'it stops', failure)] }),
  };
}

describe.skipIf(!hasBrowser)('a report page, in Chromium', () => {
  let browser = null;
  beforeAll(async () => {
    browser = await launchBrowser();
  });
  afterAll(() => browser?.close());

  /** Opens a file. The test fails if the page makes a request, logs an error, or breaks its content security policy. */
  async function open(file, { webGl = false, ...options } = {}) {
    const url = pathToFileURL(file).href;
    const page = await browser.newPage({ viewport: { width: 1100, height: 700 }, ...options });
    page.setDefaultTimeout(60_000);
    const complaints = [];
    page.on('console', (message) => message.type() === 'error' && complaints.push(message.text()));
    page.on('pageerror', (error) => complaints.push(error.message));
    page.on(
      'request',
      (request) => request.url() === url || /^data:/.test(request.url()) || complaints.push(request.url()),
    );
    onTestFinished(async () => {
      await page.close();
      expect(complaints).toEqual([]);
    });
    await page.addInitScript("addEventListener('securitypolicyviolation', (event) => console.error(event.blockedURI))");
    if (!webGl) await page.addInitScript(hideWebGl);
    await page.goto(url);
    await page.waitForSelector(`[data-drawing="${webGl ? 'ready' : 'no WebGL'}"]`);
    const part = (label) => page.getByLabel(label, { exact: true });
    const reads = (locator, pattern) => eventually(async () => expect(await locator.innerText()).toMatch(pattern));
    return {
      page,
      part,
      reads,
      shows: (label, pattern) => reads(part(label), pattern),
      isAt: (time) => reads(page.getByRole('timer'), new RegExp(`^${time} s$`)),
      seek: (timeMs) => part('Playhead').fill(String(timeMs)),
      click: (name) => page.getByRole('button', { name }).first().click(),
      /** The colour in the middle of a canvas. */
      middleOf: (label) =>
        part(label).evaluate((canvas) => [
          ...canvas.getContext('2d').getImageData(canvas.width / 2, canvas.height / 2, 1, 1).data,
        ]),
    };
  }

  test('opens on the failure, and every part follows the playhead', async () => {
    const flight = blindFlight();
    const { page, part, reads, shows, isAt, seek, click } = await open(saved(runPageOf(flight)));
    const plot = (title) => page.locator('figcaption', { hasText: title });
    const current = (label) => part(label).locator('[aria-current=true]');
    const plan = () => part('The flight from above').evaluate((canvas) => canvas.toDataURL());
    expect(await page.title()).toMatch(/^Failed: blind/);
    await shows('Result', /^12\.5 s it stops\s+It flew on\.\s+Hover instead\.(?!.*history)/s);
    await isAt('12.00');
    await shows('Flight state', /Flying/);
    await shows('Sending now', /^REF fly\nPCMD pitch -0.5$/);
    await shows('State bits that are set', /vbatLow/);
    await shows('What navdata said', /is 2\.\d s old, and says otherwise: vbatLow is clear\.$/);
    await reads(plot('Battery'), /true 15\s+navdata (99|100)/);
    await reads(plot('Sticks'), /pitch −0\.50/);
    await reads(current('Client output'), /9\.00\s+going out/);
    await shows('Faults on the timeline', /blackout: true.*battery: 15/s);
    await click('Ignored or lost');
    await shows('Commands', /^11\.00\s+lost\s+FTRIM\s+11\.00\s+ignored\s+AT\*NONSENSE=\d+$/);
    const planAtFailure = await plan();

    await seek(5000);
    await shows('Flight state', /Taking off/);
    await shows('What navdata said', /^Navdata says the same/);
    await reads(plot('Height'), new RegExp(`true ${flight.drones[0].truth.zM[100].toFixed(2)}`));
    await reads(current('Client output'), /starting/);
    await eventually(async () => expect((await plan()) === planAtFailure).toBe(false));

    const keys = { ArrowRight: '5.05', 'Shift+ArrowLeft': '4.05', End: '13.00', p: '12.50', Home: '0.00' };
    for (const [key, time] of Object.entries(keys)) {
      await page.keyboard.press(key);
      await isAt(time);
    }
    await shows('What navdata said', /No navdata/);
    const { x, y, width } = await page.locator('.tracks').boundingBox();
    await page.mouse.move(x + width / 4, y + 30);
    await page.mouse.down();
    await isAt('3.2\\d');
    await page.mouse.move(x + width * 0.75, y + 200);
    await page.mouse.up();
    await isAt('9.7\\d');
    await click('12.5 s');
    await isAt('12.50');
    await click('Play');
    await isAt('13.00');
    await part('Play').waitFor();
  });

  test("a client's text stays text, and a long output is drawn only where it is in view", async () => {
    const markup = '</script><img src=x onerror=alert(1)>';
    const flight = traceOf((pilot, { print }) => {
      for (let line = 0; line < 5000; line++) print(`line ${line}`);
      pilot.connect().configure('general:ardrone_name', markup).drone.receive(5556, `AT*${markup}\x07\r`);
      print(`\x1b[1;31m${markup}\x1b[0m \x1b]0;title\x07 \u202e`);
      pilot.run(100);
    });
    const { page, part, shows, seek } = await open(saved(runPageOf(flight)), { viewport: { width: 360, height: 640 } });
    await seek(flight.endMs);
    await shows('Client output', `${markup} \\x1b]0;title\\x07 \\u202e`);
    await shows('Commands', `CONFIG general:ardrone_name = ${markup}`);
    await shows('Commands', `AT*${markup}\\x07`);
    await shows('Events', `set general:ardrone_name = ${markup}`);
    await shows('Result', markup);
    expect(await part('Client output').innerText()).not.toContain('31m');
    expect(await page.locator('img').count()).toBe(0);
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(360);

    await part('Client output').evaluate((list) => list.parentElement.scrollTo(0, list.clientHeight / 2));
    await shows('Client output', 'line 2503');
    expect(await part('Client output').locator('li').count()).toBeLessThan(50);
  });

  test('the camera needs no WebGL, and sees an object move and a poster whose image is missing', async () => {
    const world = packageFile('test/emulator/report-page/box-world.yaml');
    const flight = traceOf(
      (pilot) => {
        hoverUntil9s(pilot).drone.apply({ move: { name: 'box', at: ['200cm', 30] }, for: '1s' });
        pilot.run(2000);
      },
      { world },
    );
    const poster = { center: { x: 3, y: 0, z: 1 }, yawRad: Math.PI, upright: true, widthM: 3, heightM: 2, marginM: 0 };
    const withPoster = { ...flight, world: { ...flight.world, posters: [{ ...poster, image: 'gone' }] } };
    const { seek, click, middleOf } = await open(saved(runPageOf(withPoster)));
    const sees = (colour) =>
      eventually(async () => {
        const [red, green, blue, alpha] = await middleOf("The drone's camera");
        const isGrey = alpha > 0 && Math.max(red, green, blue) - Math.min(red, green, blue) < 10;
        expect({ red: red > 2 * green, green: green > 2 * red, grey: isGrey }[colour], `${[red, green, blue]}`).toBe(
          true,
        );
      });
    await sees('red');
    await seek(9500);
    await sees('grey');
    await click('Bottom');
    await sees('green');
  });

  test('the camera has the distortion that the run had', async () => {
    const world = packageFile('test/emulator/report-page/box-world.yaml');
    const pictureWith = async (distortion) => {
      const flight = traceOf((pilot) => pilot.run(100), { world, distortion });
      const { part, middleOf } = await open(saved(runPageOf(flight)));
      await eventually(async () => expect((await middleOf("The drone's camera"))[3]).toBe(255));
      return part("The drone's camera").evaluate((canvas) => canvas.toDataURL());
    };
    expect((await pictureWith(true)) === (await pictureWith(false))).toBe(false);
  });

  test('follows the drone that failed, or any other', async () => {
    const flight = traceOf((_, { pilots }) => hoverUntil9s(pilots[1]), { drones: 3 });
    const failure = { message: 'Expected a landing for drone 2.', details: [], timeMs: 9000 };
    const verdict = reportOf({ startedAt: '', checks: [checkOf('rule', 'all land', failure)] });
    const { part, shows } = await open(saved(runPageOf({ ...flight, verdict })));
    await shows('Flight state', /Hovering/);
    expect(await part('Drone').locator(':checked').innerText()).toBe('Drone 2');
    await part('Drone').selectOption('Drone 3');
    await shows('Flight state', /Landed/);
    await shows('Flight on the timeline', /^Flight\s+Landed$/);
    await shows('Sending now', /no REF/);
  });

  test('shows a version 1 recording', async () => {
    const html = join(scratchFolder(), 'page.html');
    await replay(packageFile('test/released/samples/flight.rec'), { html });
    const { page, shows } = await open(html);
    expect(await page.title()).toMatch(/^Simulated again/);
    await shows('Result', /version 1 recording/);
    await page.keyboard.press('Home');
    await shows('Flight state', /Landed/);
    await page.keyboard.press('End');
    await shows('Flight on the timeline', /Taking off/);
  });

  test.skipIf(!hasVirtualClock)('shows a run of exec, with what its client printed', async () => {
    const cwd = folderWith();
    const flags = [...VIRTUAL, '--world', BARE_WORLD, '--report', 'run.html'];
    await runExec(['sh', '-c', 'sleep 2; echo "<b>broken</b>" >&2; exit 3'], { cwd, flags });
    const { shows, isAt } = await open(join(cwd, 'run.html'));
    await shows('Result', /the command succeeds.*status 3/s);
    await isAt('1.5\\d');
    await shows('Client output', /^2\.0\d\s+<b>broken<\/b>$/);
  });

  test('a check leads with its problems, and shows each beside the flight without faults', async () => {
    const baseline = traceOf((pilot) => hoverUntil9s(pilot).move({ pitch: -0.5 }).run(4000));
    const cut = traceOf((pilot) => {
      hoverUntil9s(pilot).move({ pitch: -0.5 }).run(1500).drone.apply({ battery: 15 });
      pilot.run(600).toggleEmergency().run(1900);
    });
    const remark = (code, parts) => ({
      level: 'problem',
      code,
      title: `Title of ${code}`,
      cause: '',
      cure: '',
      ...parts,
    });
    const trial = (fault, phase, code) => ({
      faults: [fault],
      phase,
      timeMs: phase === 'hovering' ? 8000 : 10_000,
      code,
    });
    const html = checkPageOf({
      headline: '2 problems',
      flights: 5,
      interrupted: false,
      remarks: [
        remark('cuts-motors', { flight: cut, timeMs: 11_100, savedMs: 11_050, again: 'exec <again>' }),
        remark('ignores', { flight: { ...baseline }, timeMs: 12_000, savedMs: null }),
        remark('skims', { level: 'advice', flight: null, timeMs: 3000, savedMs: null }),
      ],
      baseline,
      trials: [
        trial('wind', 'flying', null),
        trial('battery', 'flying', 'cuts-motors'),
        trial('battery', 'hovering', 'ignores'),
      ],
      handles: ['wind'],
      limits: ['Not tried: reboot.'],
    });
    const { page, shows, isAt, click } = await open(saved(html));
    expect(await page.title()).toMatch(/^Failed: 2 problems in 5 flights/);
    await shows('Problems and advice', /1\. Title of cuts-motors.*exec <again>.*2\. Title of ignores.*advice: skims/s);
    await isAt('10.60');
    await shows(
      'How it came about',
      /^10\.5 s The fault strikes\s+battery: 15\s+11\.1 s The last chance.*11\.1 s The commands first differ\s+It sends REF land.*11\.[2-4] s The paths part/s,
    );
    await page.keyboard.press('End');
    await shows('Flight state', /Emergency: user/);
    const cells = await page
      .locator('tr')
      .evaluateAll((rows) => rows.map((row) => [...row.cells].map((cell) => cell.textContent)));
    expect(cells).toEqual([
      ['', 'hovering', 'flying'],
      ['wind', '', '✓'],
      ['battery', '2', '1'],
    ]);

    await click('battery at 8.0 s: ignores');
    await isAt('11.50');
    await shows('How it came about', /The commands never differ.*The paths never part/s);
    await click('Title of skims');
    await isAt('2.50');
    await shows('How it came about', /^No fault/);
  });

  test('the 3D view has the resolution of the screen when it is still, and is then not drawn again', async () => {
    const options = { webGl: true, viewport: { width: 360, height: 600 }, deviceScaleFactor: 2 };
    const { page, part, seek } = await open(saved(runPageOf(blindFlight())), options);
    const view = part('The drone in its world');
    const isSharp = () =>
      eventually(async () => expect(await view.evaluate((it) => it.width / it.clientWidth)).toBe(2));
    const countDraws = `window.draws = 0;
      const { clear } = WebGL2RenderingContext.prototype;
      WebGL2RenderingContext.prototype.clear = function (mask) { draws++; clear.call(this, mask); };`;
    await isSharp();
    await page.evaluate(countDraws);
    await page.evaluate(
      '(async () => { for (let count = 0; count < 20; count++) await new Promise(requestAnimationFrame); })()',
    );
    expect(await page.evaluate('draws')).toBe(0);
    await seek(2000);
    await eventually(async () => expect(await page.evaluate('draws')).toBeGreaterThan(0));
    await isSharp();
  });
});
