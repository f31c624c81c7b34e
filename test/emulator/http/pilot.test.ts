import { expect, test } from 'vitest';
import { testApi } from '../../support/http.ts';
import { eventually } from '../../support/sockets.ts';

const WAKE_UP = '\x01\0\0\0';
const CLIENT = { address: '127.0.0.1', port: 40_000 };

async function flyByHand(scenario, options = {}, order = { fly: true }) {
  const api = await testApi({ world: 'field', speed: 5, ...options });
  await api.post('/api/scenario', JSON.stringify(scenario));
  await api.post('/api/pilot', order);
  const { failure, status } = await api.emulator.scenario.done;
  expect([failure?.message, status]).toEqual([undefined, 'passed']);
  return api;
}

const noticesOf = ({ events }) => events.flatMap(({ message = '' }) => (/pilot/.test(message) ? message : []));

test.each(['emergency', 'link-loss', 'motor-failure'])(
  'the pilot passes %s with no finding, and leaves bootstrap to the next client',
  async (name) => {
    const { drone } = await flyByHand(name);
    expect([drone.findings, drone.state.navdata]).toEqual([[], 'bootstrap']);
  },
);

test.each([
  ['reboot', '2.4.8'],
  ['corrupt-navdata', '1.7.4'],
])('for %s on %s it ends bootstrap, and leaves no ACK, finding or changed key', async (name, firmware) => {
  const { drone } = await flyByHand(name, { firmware }, {});
  expect(drone.state.navdata).not.toBe('bootstrap');
  expect(drone.state.bits).not.toContain('commandAck');
  expect([drone.findings, drone.config]).toEqual([[], Object.fromEntries(drone.initialConfig)]);
});

test('it leaves navdata alone unless a step names it', async () => {
  const { drone } = await flyByHand({ version: 1, steps: [{ wait: { flight: 'hovering' } }] });
  expect(drone.state).toMatchObject({ navdata: 'bootstrap', streaming: [] });
  drone.receive(5554, WAKE_UP, CLIENT);
  expect(noticesOf(drone)).toEqual([]);
});

test('a client that follows it gets navdata, and is told once what the pilot has left', async () => {
  const { drone } = await flyByHand({ version: 1, steps: [{ wait: { streaming: 'navdata', navdata: 'full' } }] });
  drone.receive(5554, WAKE_UP, CLIENT);
  drone.receive(5554, WAKE_UP, CLIENT);
  expect(await new Promise((resolve) => drone.once('datagram', resolve))).toMatchObject({ to: CLIENT });
  expect(noticesOf(drone)).toEqual([expect.stringMatching(/woken navdata and ended bootstrap.*Reset/)]);
});

test('it does not take navdata from a client that is silent while time stands', async () => {
  const { drone, emulator, post } = await testApi({ paused: true });
  drone.receive(5554, WAKE_UP, CLIENT);
  await post('/api/scenario', '"emergency"');
  await eventually(async () => expect((await post('/api/pilot', { fly: true })).json.holder).toBe('pilot'));
  const destinations = new Set();
  drone.on('datagram', ({ to }) => destinations.add(to));
  emulator.clock.step(200);
  expect([...destinations]).toEqual([CLIENT]);
});

test('the demo flight needs one call only, and any other call ends it', async () => {
  const { drone, post } = await testApi({ speed: 4 });
  await post('/api/pilot', { demo: true });
  await drone.waitFor({ altitude: { above: 1 } }, { timeoutMs: 60_000 });
  await post('/api/pilot', {});
  // The demo would have landed by then.
  await drone.waitFor({ flight: 'hovering', for: '15s' }, { timeoutMs: 60_000 });
  expect(drone.commands).not.toContainEqual(expect.objectContaining({ name: 'PCMD', yaw: 1 }));
});
