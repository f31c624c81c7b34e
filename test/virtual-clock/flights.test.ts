import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { folderWith, node, runExec } from '../emulator/cli/programs.ts';
import { allowConcurrentPrograms } from '../support/cli.ts';
import { hasShared, sharedPath } from '../support/shared.ts';
import { hasVirtualClock, VIRTUAL } from '../support/virtual-clock.ts';
import { CLIENTS } from './clients.mjs';

allowConcurrentPrograms();

const python = CLIENTS['Python on two threads'];
const inPython = (source) => [python.build()[0], '-c', source];

async function record(command, ...flags) {
  const file = join(folderWith(), 'flight.rec');
  const run = await runExec(command, { flags: [...VIRTUAL, '--record', file, ...flags] });
  expect(run.status, run.stderr).toBe(0);
  return { ...run, recording: readFileSync(file, 'latin1') };
}

describe.skipIf(!hasVirtualClock)('on the virtual clock', () => {
  for (const [name, { isAvailable, build }] of Object.entries(CLIENTS)) {
    test.skipIf(!isAvailable)(`${name} flies, and twice gives the same recording`, async () => {
      const command = build(folderWith(), 15);
      const [first, second] = await Promise.all([record(command, '--strict'), record(command, '--strict')]);
      expect(first.stderr).toMatch(/taking off.*hovering.*landed.*Simulated 15.\d\d s in [\d.]+ s of real time/s);
      expect(first.stderr).not.toContain('never sleeps');
      expect(second.recording).toBe(first.recording);
      // 30 a second, less the two that were still being made at the end.
      if (name.includes('video')) expect(first.stdout).toMatch(/, 4(49|50) frames/);
    });
  }

  test.skipIf(!hasShared || !python.isAvailable)('a careful client repeats its flight through a scenario', async () => {
    const command = [python.build()[0], sharedPath('clients/pilot.py'), '--host', '192.168.1.1'];
    const runs = await Promise.all(
      [1, 1, 2].map((seed) => record(command, '--scenario', 'lossy-wifi', '--seed', `${seed}`)),
    );
    const [first, again, otherSeed] = runs.map(({ recording }) => recording.split('\n').slice(2).join());
    expect(again).toBe(first);
    expect(otherSeed).not.toBe(first);
  });

  test.skipIf(!python.isAvailable)('new threads start once their creator sleeps, and oldest first', async () => {
    const { stdout } = await record(
      inPython(`import _thread, os, time
for name in b'abc': _thread.start_new_thread(os.write, (1, bytes([name])))
for _ in range(20): os.write(1, b'.')
time.sleep(0.001)`),
    );
    expect(stdout).toBe(`${'.'.repeat(20)}abc`);
  });

  const RANDOM = {
    Node: node(
      `console.log(Math.random(), crypto.randomUUID(), fs.readFileSync('/proc/self/maps', 'utf8').slice(-400))`,
    ),
    ...(python.isAvailable && {
      Python: inPython(
        `import os, random; print(random.random(), hash('a'), open('/dev/urandom', 'rb').read(9), id(os))`,
      ),
    }),
  };
  test.concurrent.each(Object.entries(RANDOM))("the seed decides %s's random numbers", async (_, command) => {
    const [first, again, otherSeed] = await Promise.all([5, 5, 6].map((seed) => record(command, '--seed', `${seed}`)));
    expect(again.stdout).toBe(first.stdout);
    expect(otherSeed.stdout).not.toBe(first.stdout);
  });

  describe.skipIf(!python.isAvailable).concurrent('a client that never sleeps', () => {
    const PRELUDE = `
import os, select, socket, threading, time
start, done = time.monotonic(), False
link = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
link.setblocking(False)
def finish():
    global done
    link.sendto(b'AT*REF=1,290717696\\r', (os.environ['ARDRONE_HOST'], 5556))
    done = True
def poll_socket():
    try: link.recv(99)
    except BlockingIOError: pass
threading.Timer(2, finish).start()
`;
    test.each([
      ['the monotonic clock', 'while time.monotonic() < start + 2.5: pass'],
      ['the time of day', 'end = time.time() + 2.5\nwhile time.time() < end: pass'],
      ['processor time', 'while time.process_time() < 2.5: pass'],
      ['a socket that does not block', 'while not done: poll_socket()'],
      ['a time-out of zero', 'while not done: select.select([link], [], [], 0)'],
      ['sched_yield', 'while not done: os.sched_yield()'],
      ['a flag', 'while not done: pass'],
    ])('sees time pass in a loop on %s, and is told once', async (_, loop) => {
      const { stdout, stderr } = await record(inPython(`${PRELUDE}${loop}\nprint(time.monotonic() - start)`));
      expect(Number(stdout)).toBeGreaterThan(2);
      expect(Number(stdout)).toBeLessThan(2.6);
      expect(stderr).toMatch(/2.0\d s {2}client seen/);
      expect(stderr.match(/has a loop that never sleeps/g)).toHaveLength(1);
    });

    test('sends the same datagrams in each run', async () => {
      const flood = inPython(`${PRELUDE}number = 1
while time.monotonic() < start + 1.5:
    number += 1
    link.sendto(b'AT*COMWDG=%d\\r' % number, (os.environ['ARDRONE_HOST'], 5556))`);
      const [first, second] = await Promise.all([record(flood), record(flood)]);
      expect(second.recording).toBe(first.recording);
      expect(first.recording.match(/COMWDG/g).length).toBeGreaterThan(1500);
    });

    test('is slowed even if it sleeps for a moment whenever it has been held', async () => {
      const { stdout } = await record(
        inPython(`${PRELUDE}sent, last = 0, start
while last < start + 1.5:
    link.sendto(b'\\r', (os.environ['ARDRONE_HOST'], 5556))
    sent += last > start + 1
    if time.monotonic() > last + 0.0005: select.select([], [], [], 0.001)
    last = time.monotonic()
print(sent)`),
      );
      // In half a second, so this is the drone's limit of 2000 a second.
      expect(Number(stdout)).toBeLessThan(1000);
    });
  });
});
