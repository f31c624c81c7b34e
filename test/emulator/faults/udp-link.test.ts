import parseNavdata from 'ar-drone/lib/navdata/parseNavdata.js';
import { describe, expect, test } from 'vitest';
import { decodeNavdata } from '../../../protocol/navdata/packet.ts';
import { Pilot, REF } from '../../support/pilot.ts';

const CLIENT = { address: '127.0.0.1', port: 5555 };
const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
const steps = (values) => values.slice(1).map((value, index) => value - values[index]);
const range = (count) => [...Array(count).keys()];

/** Sends a numbered command at every tick, and notes when each reaches the firmware. */
function commandsThrough(links, count, options) {
  const { sim, drone } = new Pilot(options);
  const arrivals = [];
  // Sequence number 1 is always accepted, so the order of arrival shows.
  drone.on('command', ({ channel }) => arrivals.push({ number: channel, delayMs: sim.timeMs - 5 * channel }));
  for (const link of links) drone.apply({ link });
  for (const number of range(count)) {
    drone.receive(5556, `AT*ZAP=1,${number}\r`);
    sim.advance(5);
  }
  const numbers = () => arrivals.map(({ number }) => number);
  const delaysMs = () => arrivals.map(({ delayMs }) => delayMs);
  return { sim, drone, numbers, delaysMs };
}

/** The packets of full navdata that arrive from the moment of these actions. */
function navdataUnder(actions, durationMs, options = {}, each = undefined) {
  const pilot = new Pilot(options).connect('full');
  pilot.packets.length = 0;
  for (const action of actions) pilot.drone.apply(action);
  return pilot.run(durationMs, each).packets;
}

const burstsOf = (numbers) => steps(numbers).flatMap((step) => (step > 1 ? step - 1 : []));

// Each tolerance on a random figure is some four standard deviations.
describe('loss', () => {
  test.each([
    [{ loss: 30 }, 0.3, 0.02, 1 / 0.7],
    [{ loss: 20, burst: 5 }, 0.2, 0.045, 5],
    [{ loss: 20, burst: 1 }, 0.2, 0.02, 1],
    [{ loss: 90, burst: 2 }, 0.9, 0.02, 9],
  ])('%o has its mean and its length of burst', (link, share, tolerance, burst) => {
    const numbers = commandsThrough([link], 10_000).numbers();
    expect(Math.abs(1 - numbers.length / 10_000 - share)).toBeLessThan(tolerance);
    expect(Math.abs(mean(burstsOf(numbers)) / burst - 1)).toBeLessThan(0.18);
  });

  test.each([{ blackout: true }, { loss: 100 }, { loss: 100, burst: 3 }])('%o lets nothing through', (link) => {
    const { drone, sim, numbers } = commandsThrough([link], 200);
    drone.apply({ undo: 'link' });
    sim.advance(100);
    drone.receive(5556, 'AT*ZAP=1,200\r');
    expect(numbers()).toEqual([200]);
  });

  test.each([{ loss: 0, burst: 4 }, { blackout: false }])('%o changes nothing', (link) => {
    expect(commandsThrough([link], 200).delaysMs()).toEqual(Array(200).fill(0));
  });
});

describe('delay', () => {
  test('latency is exact', () => {
    expect(commandsThrough([{ latency: '80ms' }], 100).delaysMs()).toEqual(Array(85).fill(80));
  });

  test('jitter spreads over its range and keeps the order', () => {
    const { numbers, delaysMs } = commandsThrough([{ latency: '20ms', jitter: '50ms' }], 2000);
    expect(new Set(steps(numbers()))).toEqual(new Set([1]));
    expect(Math.min(...delaysMs())).toBeGreaterThan(20);
    expect(Math.min(...delaysMs())).toBeLessThan(45);
    expect(Math.max(...delaysMs())).toBe(70);
  });

  test('bandwidth limits the rate, queues half a second and drops the rest', () => {
    const packets = navdataUnder([{ link: { bandwidth: 400, direction: 'down' } }], 5000);
    expect(packets.length).toBe(Math.floor((400 * 5000) / 8 / (2120 + 28)));
    const sequences = packets.map((packet) => packet.readUInt32LE(8));
    expect(new Set(steps(sequences.slice(0, 12)))).toEqual(new Set([1]));
    const lagMs = 5000 - 5 * (sequences.at(-1) - sequences[0]);
    expect(lagMs).toBeGreaterThan(500);
    expect(lagMs).toBeLessThan(600);
  });

  test.each([{ latency: '60min' }, { latency: '1s', jitter: '1s' }, { bandwidth: 30 }])(
    'when %o is undone, all that it holds arrives, in order',
    (link) => {
      const { drone, numbers } = commandsThrough([link], 50);
      expect(numbers().length).toBeLessThan(40);
      drone.apply({ undo: 'link' });
      drone.receive(5556, 'AT*ZAP=1,50\r');
      expect(numbers()).toEqual(range(51));
    },
  );

  test('an endless latency holds 8 MB at most', () => {
    const packets = navdataUnder([{ link: { latency: '60min', direction: 'down' }, for: '25s' }], 25_000);
    expect(packets.length).toBe(Math.ceil(8e6 / (2120 + 28)) + 1);
  });

  test('a reset forgets what is in flight', () => {
    const { sim, numbers } = commandsThrough([{ latency: '1s' }], 10);
    sim.reset();
    sim.advance(2000);
    expect(numbers()).toEqual([]);
  });
});

describe('reordering and duplication', () => {
  test('the given share is overtaken by the next, and none is lost', () => {
    const { sim, numbers } = commandsThrough([{ reorder: 20 }], 4000);
    sim.advance(200);
    expect(numbers().toSorted((a, b) => a - b)).toEqual(range(4000));
    expect(Math.abs(steps(numbers()).filter((step) => step === -1).length / 4000 - 0.2)).toBeLessThan(0.025);
  });

  test('a datagram that nothing follows arrives after 200 ms', () => {
    const { sim, delaysMs } = commandsThrough([{ reorder: 100 }], 1);
    sim.advance(1000);
    expect(delaysMs()).toEqual([200]);
  });

  test('the given share arrives twice', () => {
    const numbers = commandsThrough([{ duplicate: 25 }], 4000).numbers();
    expect([...new Set(numbers)]).toEqual(range(4000));
    expect(Math.abs(numbers.length / 4000 - 1.25)).toBeLessThan(0.03);
  });
});

describe('overlapping faults', () => {
  test('losses multiply and latencies add', () => {
    const { delaysMs } = commandsThrough(Array(2).fill({ loss: 50, latency: '12ms' }), 4000);
    expect(Math.abs(delaysMs().length / 4000 - 0.25)).toBeLessThan(0.03);
    expect(new Set(delaysMs())).toEqual(new Set([25]));
  });

  test('nothing arrives more than twice', () => {
    expect(commandsThrough(Array(40).fill({ duplicate: 100 }), 2).numbers()).toEqual([0, 0, 1, 1]);
  });

  test('what one lets go still has to pass the other', () => {
    const { sim, drone, numbers } = commandsThrough([{ latency: '10s' }, { latency: '100ms' }], 10);
    drone.apply({ undo: 1 });
    sim.advance(100);
    expect(numbers()).toEqual([]);
    sim.advance(5);
    expect(numbers()).toEqual(range(10));
  });
});

test.each([
  [{}, false, false],
  [{ direction: 'up' }, false, true],
  [{ direction: 'down' }, true, false],
  [{ port: 'commands' }, false, true],
  [{ port: 'navdata' }, true, false],
  [{ port: 'video' }, true, true],
])('a blackout of %o leaves commands: %s, navdata: %s', (where, commands, navdata) => {
  const pilot = new Pilot().connect();
  const before = pilot.packets.length;
  pilot.drone.apply({ link: { blackout: true, ...where } });
  pilot.run(500);
  expect([pilot.state.link === 'connected', pilot.packets.length > before]).toEqual([commands, navdata]);
});

describe('chance', () => {
  const actions = [
    { link: { loss: 20, burst: 3, jitter: '30ms', reorder: 10, duplicate: 10, bandwidth: 1000 } },
    { corruptNavdata: { fault: 'truncated', share: 30 } },
  ];
  const hexOf = (...args) => Buffer.concat(navdataUnder(actions, 1500, ...args)).toString('hex');

  test('comes from the seed', () => {
    const numbersOf = (seed) => commandsThrough([{ loss: 50 }], 100, { seed }).numbers();
    expect(numbersOf(1)).toEqual(numbersOf(1));
    expect(numbersOf(1)).not.toEqual(numbersOf(2));
  });

  test('the video of a 1.0 suffers too, and changes no bit of navdata', () => {
    const arrived = new Set();
    let sent = 0;
    const film = ({ drone }) => {
      if (sent === 0) drone.on('datagram', ({ port, data }) => port === 5555 && arrived.add(data[0]));
      drone.board.sendDatagram(5555, Buffer.alloc(2000, sent++), CLIENT);
    };
    expect(hexOf({ firmware: '1.7.4' }, film) === hexOf({ firmware: '1.7.4' })).toBe(true);
    expect(arrived.size).toBeGreaterThan(0.3 * sent);
    expect(burstsOf([...arrived].sort((a, b) => a - b))).not.toEqual([]);
  });
});

describe('loseCommand', () => {
  function heardOf(loseCommand, ...datagrams) {
    const pilot = new Pilot();
    const heard = [];
    pilot.drone.on('command', ({ sequence }) => heard.push(sequence));
    pilot.drone.apply({ loseCommand });
    for (const datagram of datagrams) pilot.drone.receive(5556, datagram);
    return { heard, active: pilot.drone.faults.length, codes: pilot.codes };
  }

  test('takes only the matching command out of its datagram, once', () => {
    const datagram = 'AT*COMWDG=1\rAT*FTRIM=2\rAT*COMWDG=3\rAT*FTRIM=4\r';
    expect(heardOf('FTRIM', datagram)).toEqual({ heard: [1, 3, 4], active: 0, codes: [] });
  });

  test('is spent after so many times', () => {
    const lands = range(4).map((index) => `AT*REF=${index + 1},${REF.land}\r`);
    expect(heardOf({ matching: 'land', times: 3 }, ...lands)).toMatchObject({ heard: [4], active: 0 });
    expect(heardOf({ matching: 'land', times: 5 }, ...lands)).toMatchObject({ heard: [], active: 1 });
    expect(heardOf('takeoff', ...lands)).toMatchObject({ heard: [1, 2, 3, 4], active: 1 });
  });

  test('can wait for one key', () => {
    const datagram = 'AT*CONFIG=1,"control:outdoor","TRUE"\rAT*CONFIG=2,"control:altitude_max","2000"\r';
    expect(heardOf({ config: 'control:altitude_max' }, datagram)).toMatchObject({ heard: [1], active: 0 });
  });

  test('is not spent on what the drone would not read', () => {
    const datagrams = ['AT*FTRIM=1', 'xAT*FTRIM=1\r', 'AT*FTRIM=1\r'.repeat(94)];
    expect(heardOf('FTRIM', ...datagrams)).toEqual({
      heard: [],
      active: 1,
      codes: ['unterminated-command', 'malformed-command', 'datagram-too-long'],
    });
  });
});

describe('corruptNavdata', () => {
  const damaged = (...faults) =>
    navdataUnder(
      faults.map((corruptNavdata) => ({ corruptNavdata })),
      200,
    );
  const intact = navdataUnder([], 200);

  test('a wrong checksum is the only change, and ar-drone notices', () => {
    for (const [index, packet] of damaged('checksum').entries()) {
      expect(packet.subarray(0, -4).equals(intact[index].subarray(0, -4))).toBe(true);
      expect(() => parseNavdata(packet)).toThrow('Invalid checksum');
    }
  });

  test('tags 28 and 29 come with a checksum that ar-drone accepts', () => {
    const [packet] = damaged('unknownTag');
    expect(decodeNavdata(packet).unknownOptions.map(({ tag }) => tag)).toEqual([28, 29]);
    expect(parseNavdata(packet).demo).toEqual(parseNavdata(intact[0]).demo);
  });

  test('the first option has size zero', () => {
    expect(() => decodeNavdata(damaged('zeroSize')[0])).toThrow('option 0 at byte 16 gives its size as 0');
  });

  test('packets are cut at any place after the header, and ar-drone refuses them', () => {
    const packets = damaged('truncated');
    expect(new Set(packets.map(({ length }) => length)).size).toBeGreaterThan(30);
    for (const [index, packet] of packets.entries()) {
      expect(packet.length).toBeGreaterThan(16);
      expect(packet.equals(intact[index].subarray(0, packet.length))).toBe(true);
      expect(() => parseNavdata(packet)).toThrow();
    }
  });

  test('a later fault does not mend the checksum', () => {
    const [packet] = damaged('checksum', 'unknownTag');
    expect(packet.length).toBeGreaterThan(intact[0].length);
    expect(() => parseNavdata(packet)).toThrow('Invalid checksum');
  });

  test.each(['checksum', 'zeroSize', 'truncated'])('%s spoils a bootstrap packet too', (corruptNavdata) => {
    const pilot = new Pilot().wake();
    pilot.drone.apply({ corruptNavdata });
    expect(() => pilot.run(5).navdata).toThrow(/navdata/i);
    expect(pilot.packets).toHaveLength(1);
  });

  test('only the given share is damaged', () => {
    const packets = navdataUnder([{ corruptNavdata: { fault: 'truncated', share: 20 } }], 10_000);
    expect(Math.abs(packets.filter(({ length }) => length < 2120).length / 2000 - 0.2)).toBeLessThan(0.036);
  });
});
