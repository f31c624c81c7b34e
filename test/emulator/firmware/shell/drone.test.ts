// What the shell does to the drone.
import { describe, expect, test } from 'vitest';
import { createSimulation } from '../../../../emulator/index.ts';
import { Pilot } from '../../../support/pilot.ts';
import { openShell } from '../../../support/shell.ts';

const setInFile = (key, value) => `sed -i "s/\\(^${key} *= *\\).*/\\\\1${value}/" /data/config.ini`;

function rebooted(shell) {
  shell.run('reboot');
  shell.sim.advance(4100);
  return openShell(shell.sim);
}

function movable() {
  const sim = createSimulation();
  sim.drone.io.shell.receive({ type: 'home', address: '192.168.1.1', canMove: true });
  const moves = [];
  sim.drone.on('address', ({ address }) => moves.push(address));
  return { shell: openShell(sim), moves };
}

describe('/data/config.ini', () => {
  test('has sections and padded keys, and follows what a client writes', () => {
    const shell = openShell();
    expect(shell.run('head -n 3 /data/config.ini')).toBe('\n[general]\nnum_version_config             = 1\n');
    shell.drone.receive(5556, 'AT*CONFIG=1,"control:altitude_max","4321"\r');
    expect(shell.run('grep altitude_max /data/config.ini')).toBe('altitude_max                   = 4321\n');
  });

  test('an edit takes effect at the next boot, beside what a client wrote meanwhile', () => {
    const shell = openShell();
    shell.run(setInFile('altitude_max', 7000));
    shell.drone.receive(5556, 'AT*CONFIG=1,"general:ardrone_name","Mine"\r');
    expect(shell.drone.config['control:altitude_max']).toBe('3000');
    rebooted(shell);
    expect(shell.drone.config).toMatchObject({ 'control:altitude_max': '7000', 'general:ardrone_name': 'Mine' });
    expect(shell.findings).toEqual([]);
  });

  test('removing it restores the factory values', () => {
    const shell = openShell();
    const factory = shell.drone.config;
    shell.drone.receive(5556, 'AT*CONFIG=1,"control:altitude_max","4321"\r');
    shell.run('rm /data/config.ini');
    expect(rebooted(shell).run('grep -c altitude_max /data/config.ini')).toBe('1\n');
    expect(shell.drone.config).toEqual(factory);
  });

  test.each([
    ['echo "altitude_max = 7000" >> /data/config.ini', 'belongs under [control]'],
    [setInFile('altitude_max', 'high'), '"high" is no int'],
    [setInFile('num_version_soft', '9.9.9'), 'read-only'],
  ])('an edit without effect is explained: %s', (command, cause) => {
    const shell = openShell();
    const before = shell.drone.config;
    shell.run(command);
    rebooted(shell);
    expect(shell.drone.findings).toMatchObject([
      { code: 'config-file-ignored', cause: expect.stringContaining(cause) },
    ]);
    expect(shell.drone.config).toEqual(before);
  });

  test("a script's own key is kept", () => {
    const shell = openShell();
    shell.run('echo "start_paparazzi = 1" >> /data/config.ini');
    expect(rebooted(shell).run('grep paparazzi /data/config.ini')).toMatch(/^start_paparazzi +=.1\n$/);
    expect(shell.findings).toEqual([]);
  });
});

describe('killing program.elf', () => {
  const packetsAfterWakeUp = ({ sim, drone }) => {
    let packets = 0;
    const count = () => packets++;
    drone.on('datagram', count).receive(5554, '\x01\0\0\0');
    sim.advance(300);
    drone.off('datagram', count);
    return packets;
  };

  test('stops navdata until the respawner of a 2.0 has started it again', () => {
    const shell = openShell();
    shell.run('kill -9 `pidof program.elf`');
    expect(packetsAfterWakeUp(shell)).toBe(0);
    expect(shell.run('sleep 1; pidof program.elf')).toMatch(/^\d+\n$/);
    expect(packetsAfterWakeUp(shell)).toBeGreaterThan(0);
  });

  test.each([
    ['2.4.8', 'killall -9 program.elf.respawner.sh; killall -9 program.elf'],
    ['2.4.8', 'touch /tmp/.norespawn; killall program.elf'],
    ['1.7.4', "ps | grep program.elf | grep -v grep | awk '{print $1}' | xargs kill"],
  ])('lasts on %s after: %s', (firmware, command) => {
    const shell = openShell(createSimulation({ firmware }));
    expect(shell.run(`${command}; sleep 3; pidof program.elf; cat /firmware/version.txt`)).toBe(`${firmware}\n`);
    expect(packetsAfterWakeUp(shell)).toBe(0);
    shell.run('/bin/program.elf &');
    expect(packetsAfterWakeUp(shell)).toBeGreaterThan(0);
    expect(shell.findings).toEqual([]);
  });

  test.each(['killall program.elf', 'reboot'])('%s drops a flying drone, and says so', (command) => {
    const pilot = new Pilot();
    pilot.connect();
    pilot.takeOff();
    const shell = openShell(pilot.sim);
    expect(shell.drone.state.position.z).toBeGreaterThan(0.5);
    shell.run(command);
    pilot.run(2000);
    expect(shell.drone.state.position.z).toBeLessThan(0.1);
    expect(shell.findings).toContain('stopped-in-flight');
  });
});

describe('a reboot', () => {
  test('gives one more prompt, empties /tmp, ends jobs, and keeps the other files', () => {
    const shell = openShell();
    const power = [];
    shell.drone.on('power', ({ on, timeMs }) => power.push([on, timeMs]));
    shell.run('touch /tmp/a /data/b; sleep 99 &');
    expect(rebooted(shell).run('ls /tmp /data/b; pidof sleep')).toBe('/data/b\n\n/tmp:\n');
    expect(power).toEqual([
      [false, 1000],
      [true, 4000],
    ]);
  });

  test('runs a boot script that has been changed', () => {
    const { shell, moves } = movable();
    shell.run('sed -i s/PROBE=1/PROBE=20/ /bin/wifi_setup.sh; echo "touch /tmp/booted &" >> /etc/init.d/rcS');
    expect(rebooted(shell).run('ls /tmp')).toBe('booted\n');
    expect(moves).toEqual(['192.168.1.20']);
  });

  test('a reset of the simulation restores the files', () => {
    const shell = openShell();
    shell.run('touch /data/a /update/b; rm /update/version.txt');
    shell.sim.reset();
    expect(openShell(shell.sim).run('ls /data /update')).toBe('/data:\nconfig.ini\nvideo\n\n/update:\nversion.txt\n');
  });
});

describe('the network', () => {
  test('a new address moves the drone until it reboots', () => {
    const { shell, moves } = movable();
    shell.run('ifconfig ath0 down;ifconfig ath0 192.168.1.50 netmask 255.255.255.0;ifconfig ath0 up');
    expect(shell.run('ifconfig ath0 | grep inet')).toContain(
      'inet addr:192.168.1.50  Bcast:192.168.1.255  Mask:255.255.255.0',
    );
    rebooted(shell);
    expect(moves).toEqual([null, '192.168.1.50', '192.168.1.1']);
    expect(shell.findings).toEqual([]);
  });

  test('a drone that cannot move says why', () => {
    const shell = openShell();
    shell.run('ifconfig ath0 192.168.1.50');
    expect(shell.drone.io.wifi.address).toBe('192.168.1.1');
    expect(shell.findings).toEqual(['address-not-changed']);
  });

  test('a script joins a router, whose address must be in the subnet', () => {
    const { shell, moves } = movable();
    const join =
      'killall udhcpd; iwconfig ath0 mode managed essid Lab; ifconfig ath0 10.0.0.7 netmask 255.255.255.0 up';
    expect(shell.run(`${join}; route add default gw 10.0.0.1; route add default gw 10.0.1.1`)).toBe(
      'route: SIOCADDRT: Network is unreachable\n',
    );
    expect(shell.run('iwconfig ath0; route -n')).toMatch(/ESSID:"Lab".*Mode:Managed.*\n0\.0\.0\.0 +10\.0\.0\.1 /s);
    expect(moves).toEqual(['10.0.0.7']);
  });

  test('the WPA programs work once they have been uploaded, and only then does udhcpc get a lease', () => {
    const { shell, moves } = movable();
    expect(shell.run('wpa_supplicant; udhcpc -n -i ath0')).toMatch(/wpa_supplicant: not found.*No lease/s);
    for (const name of ['/wpa_passphrase', '/wpa_supplicant'])
      shell.drone.io.flash.media.write(name, Buffer.from('\x7fELF'));
    shell.run("mv /data/video/wpa_* /bin; chmod +x /bin/wpa_*; wpa_passphrase 'Lab' 'password' > /etc/wpa.conf");
    shell.type('{ ifconfig ath0 0.0.0.0; wpa_supplicant -B -Dwext -iath0 -c/etc/wpa.conf; /sbin/udhcpc -i ath0; } &\n');
    expect(moves).toEqual([null, '192.168.1.51']);
  });
});

test('a script on the USB key runs without chmod, as on FAT', () => {
  const shell = openShell();
  shell.drone.apply({ usbKey: true });
  expect(shell.run('cd /data/video; echo "echo ran" > s; mv s usb0; usb0/s; chmod +x usb0/s; ls')).toBe(
    'ran\nboxes\nusb0\n',
  );
});

test('df -h shows the partitions of a real drone', () => {
  const rows = openShell().run('df -h').split('\n');
  expect(rows.slice(0, 1)).toEqual(['Filesystem                Size      Used Available Use% Mounted on']);
  expect(
    rows
      .slice(1, -1)
      .map((row) => row.split(/ +/))
      .map((cells) => `${cells[5]} ${cells[1]}`),
  ).toEqual(['/ 26.3M', '/tmp 57.7M', '/dev 57.7M', '/factory 4.8M', '/update 13.2M', '/data 53.5M']);
});

test('file names that are not UTF-8 stay apart, and are the names that FTP has', () => {
  const shell = openShell();
  const { media } = shell.drone.io.flash;
  media.makeDirectory('/é');
  media.write('/é/caf\udce9', Buffer.from('one\n'));
  expect(shell.run('cd /data/video/\xc3\xa9; echo two > caf\xe8; ls; cat *')).toBe('caf\xe8\ncaf\xe9\ntwo\none\n');
  expect(media.list('/é').map(({ name }) => name)).toEqual(['caf\udce8', 'caf\udce9']);
});

test('rm -r empties the USB key, and leaves its folder', () => {
  const shell = openShell();
  shell.drone.apply({ usbKey: true });
  expect(shell.run('cd /data/video; touch usb0/a z; rm -rf *; find .')).toBe(
    "rm: can't remove 'usb0': Device or resource busy\n.\n./usb0\n",
  );
});
