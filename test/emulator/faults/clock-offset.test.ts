import { expect, test } from 'vitest';
import { Pilot } from '../../support/pilot.ts';

test.each([
  ['5s', 5, 5],
  [{ video: '5s' }, 0, 5],
  [{ navdata: '5s' }, 5, 0],
  [{ navdata: '2s', video: '1m30s' }, 2, 90],
])('the clock offset %j moves navdata by %i s and video by %i s', (clockOffset, navdataS, videoS) => {
  const pilot = new Pilot().connect('full');
  pilot.drone.apply({ clockOffset });
  const { navdata, drone, sim } = pilot.run(10);
  expect(navdata.options.time.packedTime >>> 21).toBe(navdataS);
  expect(drone.io.video.frameRequest().timeMs).toBe(sim.timeMs + 1000 * videoS);
});

test.each([
  ['2.4.8', '99999999s', 'Write a time from -8760h to 8760h'],
  ['2.4.8', { video: '99999999s' }, 'Write a time from -8760h to 8760h'],
  ['2.4.8', {}, 'Give "navdata", "video" or both.'],
  ['1.7.4', { video: '5s' }, 'Firmware 1.7.4 has no clock in its video'],
])('on %s, the clock offset %j is refused', (firmware, clockOffset, message) => {
  expect(() => new Pilot({ firmware }).drone.apply({ clockOffset })).toThrow(message);
});
