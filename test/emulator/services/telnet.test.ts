import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { replay, startEmulator } from '../../../emulator/index.ts';
import { TelnetDecoder } from '../../../emulator/services/telnet.ts';
import { scratchFolder } from '../../support/scratch.ts';
import { eventually, tcpClient, testEmulator } from '../../support/sockets.ts';

async function telnet({ host, ports }) {
  const { socket, chunks, bytes } = await tcpClient(host, ports.telnet);
  const untilPrompt = async () => {
    await eventually(() => expect(bytes().toString('latin1')).toMatch(/# $/));
    return Buffer.concat(chunks.splice(0)).toString('latin1');
  };
  const run = async (command) => {
    socket.write(`${command}\n`);
    return (await untilPrompt()).slice(command.length + 2, -2);
  };
  return { socket, run, greeting: await untilPrompt() };
}

async function upload({ host, ports }, path, text) {
  await transfer(host, ports.mediaFtp, `STOR ${path}`, (socket) => socket.end(text));
}

/** Makes one passive transfer, and resolves with what was received. */
async function transfer(host, port, command, send = () => {}) {
  const control = await tcpClient(host, port);
  const reply = (pattern) =>
    eventually(() => pattern.exec(control.bytes().toString()) ?? Promise.reject(new Error(String(control.bytes()))));
  control.socket.write('PASV\r\n');
  const [, high, low] = await reply(/,(\d+),(\d+)\)/);
  const data = await tcpClient(host, 256 * high + Number(low));
  const closed = once(data.socket, 'close');
  control.socket.write(`${command}\r\n`);
  send(data.socket);
  await Promise.all([reply(/^226/m), closed]);
  return data.bytes().toString();
}

test('negotiates, needs no answer, and ends with exit', async () => {
  const shell = await telnet(await testEmulator({ paused: true }));
  expect(shell.greeting).toMatch(/^\xff\xfd.\xff\xfd.\xff\xfb.\xff\xfb.\r\n\r\nBusyBox/);
  expect(await shell.run('printf "\\377"')).toBe('\xff\xff');
  shell.socket.write('exit\n');
  await once(shell.socket, 'close');
});

test('telnet commands are taken out of the input, wherever a read ends', () => {
  const sent = 'a\xff\xfb\x1fb\xff\xfa\x1f\0\xff\xff\0\x18\xff\xf0c\xff\xffd\xff\xf4\xff\xf1e';
  for (let cut = 0; cut < sent.length; cut++) {
    const decoder = new TelnetDecoder();
    expect(decoder.decode(sent.slice(0, cut)) + decoder.decode(sent.slice(cut))).toBe('abc\xffd\x03e');
  }
});

test('a line runs although its sender closes at once, and one who half closes gets the output', async () => {
  const { host, ports, drone } = await testEmulator({ paused: true });
  const hasty = connect(ports.telnet, host).on('error', () => {});
  hasty.write('touch /data/video/ran\n', () => hasty.destroy());
  await eventually(() => expect(drone.io.flash.media.kind('/ran')).toBe('file'));
  const answer = await connect(ports.telnet, host).end('echo $((6*7))\n').toArray();
  expect(Buffer.concat(answer).toString()).toContain('\r\n42\r\n');
});

test('the shell and FTP share their files, and outlive program.elf', async () => {
  const emulator = await testEmulator({ paused: true });
  const { host, ports } = emulator;
  const control = await tcpClient(host, ports.control);
  const shell = await telnet(emulator);
  const controlClosed = new Promise((resolve) => control.socket.on('close', resolve));
  await shell.run('killall program.elf; echo there > /update/note');
  await controlClosed;
  await new Promise((resolve) =>
    connect(ports.video, host)
      .on('error', () => {})
      .on('close', resolve),
  );
  await upload(emulator, 'é.txt', 'here\n');
  expect(await shell.run('cat /data/video/*.txt')).toBe('here\r\n');
  expect(await transfer(host, ports.versionFtp, 'RETR note')).toBe('there\n');
});

test('a port that is taken is left out, with a notice', async () => {
  const taken = createServer().listen(31_023, '127.0.0.1');
  onTestFinished(() => void taken.close());
  await once(taken, 'listening');
  const { ports, drone } = await testEmulator({ portOffset: 31_000, paused: true });
  expect(ports.telnet).toBeUndefined();
  expect(drone.events).toContainEqual(
    expect.objectContaining({ message: expect.stringMatching(/^Telnet port 31023 is in use/) }),
  );
});

test('a state folder keeps files and edits, and a recording replays a script that was uploaded or stored', async () => {
  const folder = scratchFolder();
  const options = { portOffset: 'auto', paused: true, stateDir: join(folder, 'state') };
  await (await startEmulator(options)).close();
  expect(readdirSync(options.stateDir)).not.toContain('system.json');

  const first = await testEmulator(options);
  await (await telnet(first)).run(
    'echo "killall program.elf" > /bin/stop; chmod +x /bin/stop; sed -i "/^altitude_max/s/3000/4000/" /data/config.ini',
  );
  await first.close();

  const record = join(folder, 'flight.rec');
  const second = await testEmulator({ ...options, record });
  expect(second.drone.config['control:altitude_max']).toBe('4000');
  second.drone.receive(5554, '\x01\0\0\0');
  await (await telnet(second)).run('{ until [ -e /data/video/go ]; do usleep 5000; done; . /data/video/go; } &');
  second.simulation.advance(200);
  await upload(second, 'go', 'usleep 200000; stop\n');
  second.simulation.advance(600);
  expect(second.drone.state.streaming).toEqual([]);
  await second.close();
  expect(await replay(record)).toMatchObject({ identical: true });
  expect(readFileSync(record, 'latin1')).toContain('"type":"firmware","running":false');
});
