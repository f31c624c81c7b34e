import { syncBuiltinESMExports } from 'node:module';
import os from 'node:os';
import { expect, onTestFinished, test, vi } from 'vitest';
import { CLIENT_MAC } from '../../../emulator/firmware/pairing.ts';
import { Pilot, REF } from '../../support/pilot.ts';
import { openShell } from '../../support/shell.ts';
import { eventually, tcpClient, testEmulator, udpClient } from '../../support/sockets.ts';

const STRANGER = '01:23:45:67:89:ab';

function takesOff(pilot) {
  pilot.ref = REF.fly;
  return pilot.run(300).state.flight === 'takingOff';
}

test('a client that pairs the drone with another device is locked out, until the reset button is pressed', () => {
  const pilot = new Pilot().connect().configure('network:owner_mac', STRANGER);
  expect(takesOff(pilot)).toBe(false);
  expect(pilot.codes).toEqual(['paired', 'locked-out']);
  pilot.configure('network:owner_mac', '00:00:00:00:00:00');
  pilot.drone.apply({ reboot: true, for: '100ms' });
  expect(takesOff(pilot)).toBe(false);
  pilot.drone.apply({ resetButton: true });
  expect(takesOff(pilot)).toBe(true);
});

test('a client that pairs with its own address flies, and can end the pairing', () => {
  const pilot = new Pilot().connect().configure('network:owner_mac', CLIENT_MAC);
  const other = () => pilot.drone.receive(5556, 'AT*COMWDG=1\r', { address: '127.0.0.9', port: 1, mac: STRANGER });
  expect([takesOff(pilot), pilot.codes]).toEqual([true, ['paired']]);
  other();
  pilot.configure('network:owner_mac', '00:00:00:00:00:00');
  other();
  expect(pilot.drone.findings).toMatchObject([{ code: 'paired' }, { code: 'locked-out', count: 1 }]);
});

test('locked out, a client gets silence on TCP, also on an open connection, but FTP port 21 answers', async () => {
  const { host, ports, drone } = await testEmulator();
  const earlier = await tcpClient(host, ports.versionFtp);
  await eventually(() => expect(String(earlier.bytes())).toMatch(/^220/));
  drone.receive(5556, `AT*CONFIG=1,"network:owner_mac","${STRANGER}"\r`);
  earlier.socket.write('SYST\r\n');
  const [later, media] = [await tcpClient(host, ports.versionFtp), await tcpClient(host, ports.mediaFtp)];
  media.socket.write('SYST\r\n');
  await eventually(() => expect(String(media.bytes())).toContain('215'));
  expect([String(earlier.bytes()).includes('215'), later.chunks, later.socket.readyState]).toEqual([false, [], 'open']);
  drone.apply({ resetButton: true });
  await eventually(() => expect([earlier.bytes(), later.bytes()].join()).toMatch(/215.*220/s));
});

test('an owner that is written into config.ini locks out open connections once the firmware starts again', async () => {
  const { host, ports, drone, clock, simulation } = await testEmulator({ paused: true });
  const earlier = await tcpClient(host, ports.versionFtp);
  await eventually(() => expect(String(earlier.bytes())).toMatch(/^220/));
  openShell(simulation).run(`sed -i 's/^owner_mac.*/owner_mac = ${STRANGER}/' /data/config.ini; killall program.elf`);
  clock.step(1100);
  expect(drone.config['network:owner_mac']).toBe(STRANGER);
  expect(drone.findings.map(({ code }) => code)).toEqual(['locked-out']);
});

test("on loopback, a client may pair with the address of any of the machine's interfaces", async () => {
  const ownMac = '02:aa:bb:cc:dd:ee';
  const interfaces = vi
    .spyOn(os, 'networkInterfaces')
    .mockReturnValue({ wlan0: [{ address: '10.0.0.2', mac: ownMac }] });
  syncBuiltinESMExports();
  onTestFinished(() => {
    interfaces.mockRestore();
    syncBuiltinESMExports();
  });
  const { host, ports, drone } = await testEmulator({ set: { 'network:owner_mac': ownMac } });
  await (await udpClient(host, ports.at)).send('AT*REF=1,290718208\r');
  await drone.waitFor({ flight: 'takingOff' });
  expect(drone.findings.map(({ code }) => code)).not.toContain('locked-out');
});

test('a connection during a reboot gets silence, and is served after it', async () => {
  const { host, ports, drone, clock } = await testEmulator({ paused: true });
  drone.apply({ reboot: true });
  const client = await tcpClient(host, ports.versionFtp);
  // A second connection that completes shows that the first has had its turn.
  await tcpClient(host, ports.versionFtp);
  clock.step(2900);
  expect([client.chunks, client.socket.readyState]).toEqual([[], 'open']);
  clock.step(200);
  await eventually(() => expect(String(client.bytes())).toMatch(/^220/));
});
