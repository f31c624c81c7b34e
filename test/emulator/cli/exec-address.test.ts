// A new address on ath0, in the private network of exec.
import { expect, test } from 'vitest';
import { runCli } from '../../support/cli.ts';
import { hasNamespaces } from '../../support/namespaces.ts';
import { VIRTUAL_IF_POSSIBLE } from '../../support/virtual-clock.ts';

/** Runs in the private network. It prints what answers at each address. */
async function client() {
  const { createSocket } = require('node:dgram');
  const { once } = require('node:events');
  const { connect } = require('node:net');
  const { setTimeout: sleep } = require('node:timers/promises');

  async function type(host, line) {
    const socket = connect(23, host);
    await new Promise((resolve, reject) => socket.on('error', reject).write(`${line}\n`, resolve));
    socket.destroy();
  }
  /** Whether navdata comes from that address, within so many tries. */
  async function answers(host, tries) {
    const socket = createSocket('udp4').on('error', () => {});
    let from = '';
    socket.on('message', (_, sender) => {
      from = sender.address;
    });
    for (let tried = 0; tried < tries && from !== host; tried++) {
      socket.send('\x01\0\0\0', 5554, host, () => {});
      await sleep(100);
    }
    await once(socket.close(), 'close');
    return from === host;
  }
  const expectAt = async (host) => console.log(host, await answers(host, 300));

  await type('192.168.1.1', 'ifconfig ath0 down;ifconfig ath0 10.1.2.3 netmask 255.255.255.0;ifconfig ath0 up');
  await expectAt('10.1.2.3');
  console.log('192.168.1.1', await answers('192.168.1.1', 3));
  await type('192.168.1.102', 'ifconfig ath0 10.1.2.3; sleep 1; ifconfig ath0 192.168.1.7');
  await expectAt('192.168.1.7');
  await type('10.1.2.3', 'reboot');
  await expectAt('192.168.1.1');
  console.log('10.1.2.3', await answers('10.1.2.3', 3));
}

test.skipIf(!hasNamespaces)('drones move to any subnet, cannot share an address, and return at a reboot', async () => {
  const command = [process.execPath, '-e', `(${client})()`];
  const { status, stdout, stderr } = await runCli(['exec', ...VIRTUAL_IF_POSSIBLE, '--drones', '2', '--', ...command]);
  expect(stdout, stderr).toBe('10.1.2.3 true\n192.168.1.1 false\n192.168.1.7 true\n192.168.1.1 true\n10.1.2.3 false\n');
  expect(stderr).toContain('10.1.2.3 is the address of drone 1');
  expect(status).toBe(0);
});
