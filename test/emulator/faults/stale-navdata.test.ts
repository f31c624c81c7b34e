import { expect, test } from 'vitest';
import { createSimulation } from '../../../emulator/index.ts';
import { decodeNavdata } from '../../../protocol/navdata/packet.ts';

test.each(['30%', '100%'])('with %s of the packets stale, a client that goes by their numbers takes none', (share) => {
  for (let seed = 1; seed <= 8; seed++) {
    const simulation = createSimulation({ seed, world: 'field' });
    const { drone } = simulation;
    let [highest, dropped] = [0, 0];
    drone.on('datagram', ({ data }) => {
      const { sequence, state } = decodeNavdata(data);
      if (sequence <= highest) dropped++;
      else expect(state >>> 31, `the emergency bit of packet ${sequence} at seed ${seed}`).toBe(0);
      highest = Math.max(highest, sequence);
    });
    drone.apply({ corruptNavdata: { fault: 'stale', garbled: true, share } });
    drone.receive(5554, '\x01\0\0\0');
    simulation.advance(1500);
    expect(dropped).toBeGreaterThan(0);
  }
});
