import { createSocket } from 'node:dgram';
import { EventEmitter, once } from 'node:events';
import { expect, onTestFinished } from 'vitest';
import { fetchVersion } from './sdk-ftp.ts';
import { floatArgument, hasBit, readNavdata } from './sdk-navdata.ts';
import { eventually, tcpClient } from './sockets.ts';

const SEND_PERIOD_MS = 20;
const WAKE_UP_PERIOD_MS = 1000;
const PACKETS_BEFORE_RESEND = 11;
const READ_BUFFER_BYTES = 1024;
const [ACK_BIT, BOOTSTRAP_BIT, WATCHDOG_BIT] = [6, 11, 30];
const REF_LAND = 290717696;
const REF_TAKE_OFF = 290718208;
const DEFAULT_ID = '00000000';

/** Plays the conversation of a program on Parrot's SDK 2.0.1, as seen in traces of its system calls. */
export class SdkClient {
  /** The last packet that the SDK would have passed to its handlers. */
  navdata;
  /** Packets that it would have dropped. */
  dropped = 0;
  /** Each write as `key=value`, resends included. */
  writes = [];
  /** Datagrams for which this gives true are lost on the way. */
  loses = (_datagram) => false;

  #packets = new EventEmitter();
  #ids;
  #isVersion2;
  #control;
  #queue = [];
  #sequence = 0;
  #ref = REF_LAND;
  #sticks = [0, 0, 0, 0, 0];

  static async connect(emulator, ids) {
    const client = new SdkClient();
    client.#isVersion2 = (await fetchVersion(emulator)).startsWith('2');
    await client.#open(emulator, { profile: DEFAULT_ID, ...ids });
    return client;
  }

  async #open({ host, ports }, ids) {
    this.#ids = ids;
    this.#control = await tcpClient(host, ports.control);
    const [at, navdata] = [createSocket('udp4'), createSocket('udp4')];
    const wakeUp = () => navdata.send(Buffer.of(1, 0, 0, 0), ports.navdata, host);
    const silence = setInterval(wakeUp, WAKE_UP_PERIOD_MS);
    navdata.on('message', (data) => {
      silence.refresh();
      this.#receive(readNavdata(data));
    });
    const sender = setInterval(() => {
      const datagram = this.#nextDatagram();
      if (!this.loses(datagram)) at.send(datagram, ports.at, host);
    }, SEND_PERIOD_MS);
    let open = true;
    this.close = () => {
      if (!open) return;
      open = false;
      for (const timer of [silence, sender]) clearInterval(timer);
      for (const socket of [at, navdata]) socket.close();
      this.#control.socket.destroy();
    };
    onTestFinished(this.close);
  }

  send(name, ...args) {
    this.#queue.push(`AT*${name}=${[++this.#sequence, ...args]}\r`);
  }

  takeOff() {
    this.#ref = REF_TAKE_OFF;
  }

  land() {
    this.#ref = REF_LAND;
  }

  steer({ roll = 0, pitch = 0, gaz = 0, yaw = 0 }) {
    this.#sticks = [roll || pitch ? 1 : 0, ...[roll, pitch, gaz, yaw].map(floatArgument)];
  }

  /** One step for each packet: wait for the ACK bit, resending now and then, and clear it until it is seen clear. */
  async write(key, value) {
    const { session, profile, application } = this.#ids;
    for (let waited = 0; ; waited++) {
      if (waited % PACKETS_BEFORE_RESEND === 0) {
        this.send('CONFIG_IDS', `"${session}"`, `"${profile}"`, `"${application}"`);
        this.send('CONFIG', `"${key}"`, `"${value}"`);
        this.writes.push(`${key}=${value}`);
      }
      if (await this.#nextAck()) break;
    }
    this.send('CTRL', 5, 0);
    await this.#clearAck();
    // It does not look before it sends, so one more follows the packet that shows the bit clear.
    this.send('CTRL', 5, 0);
  }

  /** A line without `=` crashes the SDK, and one that outgrows its buffer stalls it. */
  async dump() {
    const lines = (await this.#read(4)).split('\n');
    expect(lines.pop()).toBe('');
    for (const line of lines) {
      expect(line).toMatch(/^\w+:\w+ = [^\r]*$/);
      expect(line.length).toBeLessThan(READ_BUFFER_BYTES);
    }
    return Object.fromEntries(lines.map((line) => /^(\S+) = *(.*?) *$/.exec(line).slice(1)));
  }

  /** Lines end in CR alone, and the SDK gives up at a heading that it does not know. */
  async idList() {
    const text = await this.#read(6);
    expect(text).toMatch(/^(\[(applis|profiles|sessions)\]\r([0-9a-f]{8},[^\r\n]*\r)*)*$/);
    const list = { applis: {}, profiles: {}, sessions: {} };
    for (const [, heading, entries] of text.matchAll(/\[(\w+)\]\r([^[]*)/g)) {
      for (const [, id, description] of entries.matchAll(/(.{8}),(.*)\r/g)) list[heading][id] = description;
    }
    return list;
  }

  /** The nine steps of multiconfiguration. Gives the id list that it saw and the last dump. */
  async startUp({ name, user, navdataDemo = 'TRUE', navdataOptions, codec }) {
    const { session, profile, application } = this.#ids;
    const wiped = this.write('custom:session_id', '-all');
    this.send('PMODE', 2);
    this.send('MISC', 2, 20, 2000, 3000);
    await wiped;

    const [major, minor] = (await this.dump())['general:num_version_soft'].split('.').map(Number);
    expect(major * 256 + minor, 'multiconfiguration needs 1.6').toBeGreaterThanOrEqual(0x106);
    const listed = await this.idList();

    await this.write('custom:session_id', session);
    await this.write('custom:application_id', application);
    if (user) await this.write('custom:profile_id', profile);
    if (!(application in listed.applis)) {
      await this.write('general:navdata_options', navdataOptions);
      await this.write('custom:application_desc', name);
    }
    if (user && !(profile in listed.profiles)) await this.write('custom:profile_desc', user);
    await this.write('custom:session_desc', `Session ${session}`);
    await this.write('video:video_codec', codec);

    // Were one of these to differ, the SDK would go round again for ever.
    expect(await this.dump()).toMatchObject({
      'custom:session_id': session,
      'custom:profile_id': profile,
      'custom:application_id': application,
    });
    await this.write('general:navdata_demo', navdataDemo);
    await this.write('general:navdata_options', navdataOptions);
    return { listed, config: await this.dump() };
  }

  async #read(mode) {
    await this.#clearAck();
    this.#control.chunks.length = 0;
    this.send('CTRL', mode, 0);
    await eventually(() => expect(this.#control.bytes().at(-1)).toBe(0));
    const text = this.#control.bytes().toString('latin1', 0, this.#control.bytes().length - 1);
    // The SDK takes one packet for each read, so the packet that goes with the reply has passed by now.
    await this.#nextAck();
    this.send('CTRL', 5, 0);
    await this.#clearAck();
    return text;
  }

  async #clearAck() {
    while (await this.#nextAck()) this.send('CTRL', 5, 0);
  }

  async #nextAck() {
    await once(this.#packets, 'packet');
    return hasBit(this.navdata.state, ACK_BIT);
  }

  #receive(packet) {
    const watchdog = hasBit(packet.state, WATCHDOG_BIT);
    if (watchdog && !hasBit(packet.state, BOOTSTRAP_BIT)) this.send('COMWDG');
    if (!packet.intact || (!watchdog && packet.sequence <= (this.navdata?.sequence ?? 0))) {
      this.dropped++;
      return;
    }
    this.navdata = packet;
    this.#packets.emit('packet');
  }

  #nextDatagram() {
    if (this.#isVersion2) this.send('PCMD_MAG', ...this.#sticks, 0, 0);
    else this.send('PCMD', ...this.#sticks);
    this.send('REF', this.#ref);
    return this.#queue.splice(0).join('');
  }
}
