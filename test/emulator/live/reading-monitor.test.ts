import { expect, test } from 'vitest';
import { compareQueues } from '../../../emulator/live/reading-monitor.ts';
import { findQueue, udpQueueOf } from '../../../emulator/live/udp-queues.ts';

const BUFFER = 1280;
const queue = (datagrams, drops = 0) => ({ inode: '1', bytes: datagrams * BUFFER, drops });

test.each([
  ['keeps up', queue(0), queue(0), 'read'],
  ['has one packet waiting', queue(0), queue(1), 'read'],
  ['reads one packet in eight', queue(10), queue(17), 'read'],
  ['reads one packet of a full queue', queue(166, 5), queue(165, 13), 'read'],
  ['reads nothing', queue(10), queue(18), 'unread'],
  ['lets its queue fill up', queue(163), queue(166, 5), 'unread'],
  ['leaves its queue full', queue(166, 5), queue(166, 13), 'unread'],
])('a client that %s', (_, before, now, evidence) => {
  expect(compareQueues(before, now, { datagrams: 8, bytes: 8 * 500, vary: false })).toBe(evidence);
});

test.each([
  ['00000000', true],
  ['0201A8C0', true],
  ['0100007F', false],
  ['00000000000000000000000000000000', true],
  ['0000000000000000FFFF00000201A8C0', true],
])('a socket that is bound to %s gets what is sent to 192.168.1.2: %s', (local, isFound) => {
  const table = ` 7: ${local}:15B2 00000000:0000 07 00000000:00000A00 00:00000000 00000000 0 0 4711 2 00000000 3\n`;
  const found = findQueue(table, { address: '192.168.1.2', port: 5554 });
  expect(found).toEqual(isFound ? { inode: '4711', bytes: 2560, drops: 3 } : undefined);
});

test("the dashboard's pilot has no socket to be seen", () => {
  expect(udpQueueOf({ address: 'dashboard', port: 0 }, 'self')).toBe('hidden');
});
