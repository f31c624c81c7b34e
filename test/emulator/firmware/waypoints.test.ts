import { expect, test } from 'vitest';
import { Pilot, REF } from '../../support/pilot.ts';
import { worldFile } from '../../support/worlds.ts';

// Vancouver, where a degree of latitude is 111,195 m and one of longitude 72,544 m.
const location = { latitude: 49.2767188, longitude: -122.9157891, elevation: 330 };
const waypoint = ({ northM, eastM, heightMm = 2000, speedMmPerS = 2000, headingDeg = 0 }) => {
  const latitude = Math.round((location.latitude + northM / 111_195) * 1e7);
  const longitude = Math.round((location.longitude + eastM / 72_544) * 1e7);
  return [10_000, 0, latitude, longitude, heightMm, speedMmPerS, speedMmPerS, 525_000, headingDeg * 100, 0].join();
};

function flyingTo(target, { actions = [], ...options } = {}) {
  const pilot = new Pilot({ world: worldFile({ location }), hovering: true, noise: 0, ...options });
  pilot.ref = REF.fly;
  pilot.connect().configure('general:navdata_options', 1 | (1 << 27));
  for (const action of actions) pilot.drone.apply(action);
  pilot.run(300).configure('control:flying_camera_mode', waypoint(target));
  return pilot.configure('control:flying_camera_enable', 'TRUE');
}

const gpsOf = (pilot) => pilot.navdata.options.gps;
const offM = ({ state: { position } }, { northM, eastM }) => Math.hypot(position.x - northM, -position.y - eastM);

test('the drone flies to a waypoint at its speed, height and heading, and reports its arrival', () => {
  const target = { northM: 15, eastM: -10, headingDeg: 90 };
  const pilot = flyingTo(target).run(5000);
  expect(Math.hypot(pilot.state.velocity.x, pilot.state.velocity.y)).toBeCloseTo(2, 0);
  expect(gpsOf(pilot)).toMatchObject({ waypointValidated: 0, originLatitudeDeg: location.latitude, plugged: 1 });
  pilot.until(() => gpsOf(pilot).waypointValidated);
  expect(offM(pilot, target)).toBeCloseTo(3, 0);
  expect(offM(pilot.run(10_000), target)).toBeLessThan(0.3);
  expect(pilot.state.position.z).toBeCloseTo(2, 0);
  expect(pilot.state.attitude.yawRad).toBeCloseTo(Math.PI / 2, 1);
  expect(gpsOf(pilot).elevationM).toBeCloseTo(332, 0);
  expect(pilot.events.filter(({ type }) => type === 'waypoint').map(({ arrived }) => arrived)).toEqual([false, true]);
  expect(pilot.codes).toEqual([]);
});

test('it leans into a wind, and goes wrong by as much as its GPS does', () => {
  const target = { northM: 5, eastM: 0 };
  const windy = flyingTo(target, { noise: 1, actions: [{ wind: { speed: 2, from: 90 } }] }).run(15_000);
  expect(offM(windy, target)).toBeLessThan(4);
  expect(windy.state.attitude.rollRad).toBeGreaterThan(0.02);
  const misled = flyingTo(target, { actions: [{ sensor: { name: 'gps', fault: 'step', size: 4, axis: 'y' } }] });
  expect(offM(misled.run(15_000), { northM: 5, eastM: -4 })).toBeLessThan(0.3);
});

test('a stick, FALSE and a landing each take over, and a new waypoint replaces the old', () => {
  const pilot = flyingTo({ northM: 50, eastM: 0 }).run(2000);
  expect(pilot.move({ pitch: 1 }).run(3000).state.velocity.x).toBeLessThan(0);
  pilot.hover().configure('control:flying_camera_mode', waypoint({ northM: 0, eastM: 50 }));
  expect(pilot.run(4000).state.velocity.y).toBeLessThan(-1.5);
  pilot.configure('control:flying_camera_enable', 'FALSE').until('hovering');
  expect(pilot.configure('control:flying_camera_enable', 'TRUE').run(300).land().state.crashed).toBe(false);
});

test.each([
  [{ unplugGps: true }, 'no GPS receiver is plugged in'],
  [{ sensor: { name: 'gps', fault: 'off' } }, 'the GPS receiver has no fix'],
])('with %j it stays where it is, and says why', (action, reason) => {
  const pilot = flyingTo({ northM: 20, eastM: 0 }, { actions: [action] }).run(2000);
  expect(offM(pilot, { northM: 0, eastM: 0 })).toBeLessThan(0.2);
  expect(pilot.drone.findings).toMatchObject([{ code: 'waypoint-not-flown', cause: expect.stringContaining(reason) }]);
});

test('a waypoint above the ceiling is named', () => {
  const { findings } = flyingTo({ northM: 0, eastM: 0, heightMm: 10_000 }).run(100).drone;
  expect(findings).toMatchObject([{ cause: expect.stringContaining('control:altitude_max') }]);
});

test('with no receiver the GPS option is all zeros, until it is plugged in again', () => {
  const pilot = new Pilot().connect('full');
  const before = gpsOf(pilot);
  const unplugged = pilot.drone.apply({ unplugGps: true });
  expect(new Set(Object.values(gpsOf(pilot.run(30))).flat())).toEqual(new Set([0]));
  unplugged.undo();
  expect(gpsOf(pilot.run(30))).toMatchObject({ plugged: 1, state: 1, channels: before.channels });
  expect(() => new Pilot({ firmware: '2.3.3' }).drone.apply({ unplugGps: true })).toThrow('has no GPS');
});
