import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  CONFIG_KEYS,
  decodeDump,
  decodeIdList,
  decodeNavdata,
  decodePave,
  encodePave,
  P264Encoder,
  PaveParser,
  UvlcEncoder,
  VlibDecoder,
  VlibError,
} from '../../protocol/index.ts';
import { Pilot, REF } from '../support/pilot.ts';
import { fuzz, mutated, oneOf, PLAIN_LINES, succeeds } from './fuzzing.ts';

const HALF = 1056964608;
const COMMANDS = [
  `REF=1,${REF.fly}`,
  `REF=1,${REF.emergency}`,
  `PCMD=1,1,${HALF},${HALF},${HALF},${HALF}`,
  `PCMD_MAG=1,5,${HALF},0,0,0,${HALF},${HALF}`,
  'FTRIM=1',
  'CALIB=1,0',
  'COMWDG=1',
  'CTRL=1,6,0',
  `LED=1,3,${HALF},2`,
  'ANIM=1,6,1000',
  'ZAP=1,1',
  `CAD=1,3,${HALF}`,
  'CONFIG_IDS=1,"aaaa0001","bbbb0002","cccc0003"',
  'CONFIG=1,"custom:profile_id","-bbbb0002"',
  'CONFIG=1,"control:flight_anim","18,15"',
  `CONFIG=1,"leds:leds_anim","3,${HALF},2"`,
  'CONFIG=1,"userbox:userbox_cmd","1,20130401_120000"',
  'CONFIG=1,"userbox:userbox_cmd","2,1,3,20130401_120000"',
].map((command) => `AT*${command}\r`);

const numbersIn = (value) => (typeof value === 'object' ? Object.values(value ?? {}).flatMap(numbersIn) : [value]);

test.each(['2.4.8', '1.7.4'])('AT commands, to firmware %s in flight', (firmware) => {
  const writes = CONFIG_KEYS[firmware]
    .filter(({ access }) => access !== 'r')
    .map(({ name, defaultText }) => [name, defaultText]);
  const write = oneOf(writes).chain(([name, text]) =>
    mutated([text], ['TRUE', 'FALSE']).map((value) => `AT*CONFIG=1,"${name}","${value.toString('latin1')}"\r`),
  );
  const datagrams = fc.array(fc.oneof(mutated(COMMANDS, [',', '2139095040', '2143289344']), write), { minLength: 1 });
  const airborne = () => new Pilot({ firmware }).connect('full').useIds().takeOff();
  let pilot = airborne();
  return fuzz(datagrams, 150, (sent) => {
    // What was written piles up for a while, as it would in a real session.
    if (pilot.sim.timeMs > 10_000) pilot = airborne();
    const { drone, sim } = pilot;
    const before = drone.findings.reduce((sum, { count }) => sum + count, 0);
    for (const datagram of sent) {
      drone.receive(5556, 'AT*CTRL=1,5,0\rAT*CONFIG_IDS=1,"aaaa0001","bbbb0002","cccc0003"\r');
      drone.receive(5556, datagram);
      sim.advance(20);
    }
    // A datagram may have raised the drone's counter, and only 1 resets it.
    pilot.sequence = 0;
    const isSound = (value) => typeof value !== 'number' || Number.isFinite(value);
    expect(numbersIn([drone.state, pilot.demo]).every(isSound)).toBe(true);
    expect(Object.keys(pilot.send('CTRL', 5, 0).dump())).toEqual(CONFIG_KEYS[firmware].map(({ name }) => name));
    expect(drone.findings.map(({ cause }) => cause).join()).toMatch(PLAIN_LINES);
    return drone.findings.reduce((sum, { count }) => sum + count, 0) === before;
  });
});

test('navdata, with its checksum mended', () => {
  const packets = ['2.4.8', '2.3.3', '1.7.4'].flatMap((firmware) =>
    ['demo', 'full'].map((mode) => new Pilot({ firmware }).connect(mode).packets.at(-1)),
  );
  return fuzz(mutated(packets, ['\0\0\x04\0', '\x1b\0\x05\0', '\xff\xff\x08\0']), 1000, (bytes) => {
    const sum = bytes.subarray(0, -8).reduce((total, byte) => total + byte, 0);
    if (bytes.length >= 8) bytes.writeUInt32LE(sum, bytes.length - 4);
    return succeeds(() => decodeNavdata(bytes), Error);
  });
});

test.each([
  ['the configuration dump', decodeDump, 4],
  ['the id list', decodeIdList, 6],
])('%s', (_, decode, mode) => {
  const { replies } = new Pilot().useIds().send('CTRL', mode, 0);
  return fuzz(mutated(replies), 500, (bytes) => succeeds(() => decode(bytes), Error));
});

test('PaVE: every byte is accounted for, wherever the chunks end', () => {
  const blank = Buffer.alloc(64);
  blank.write('PaVE\x02\x04\x40');
  const frames = [64, 68, 76].map((headerBytes) =>
    encodePave({ ...decodePave(blank)[0], headerBytes, payload: Buffer.from('a payload, with PaVE in it') }),
  );
  const input = fc.tuple(mutated([Buffer.concat(frames)], ['PaVE']), fc.integer({ min: 1, max: 200 }));
  return fuzz(input, 500, ([bytes, chunkBytes]) => {
    const parser = new PaveParser();
    const got = [];
    for (let at = 0; at < bytes.length; at += chunkBytes) got.push(...parser.push(bytes.subarray(at, at + chunkBytes)));
    expect(got).toEqual(decodePave(bytes));
    const framedBytes = got.reduce((sum, { headerBytes, payload }) => sum + headerBytes + payload.length, 0);
    expect(framedBytes + parser.skippedBytes + parser.pendingBytes).toBe(bytes.length);
    return got.length === frames.length;
  });
});

test.each([
  ['UVLC', UvlcEncoder],
  ['P264', P264Encoder],
])('%s pictures', (_, Encoder) => {
  const encoder = new Encoder();
  const pictures = [0, 1].map((frameNumber) => {
    const yuv = Uint8Array.from({ length: 176 * 216 }, (_, at) => (((at % 176) + 3 * frameNumber) ^ (at / 176)) & 0xf0);
    return encoder.encode({ width: 176, height: 144, yuv }, { frameNumber, targetBytes: 3000 }).bytes;
  });
  const decoder = new VlibDecoder();
  const sound = decoder.decode(pictures[0]).yuv;
  return fuzz(mutated(pictures, ['\0\0\0\0']), 200, async (bytes) => {
    const decoded = await succeeds(() => decoder.decode(bytes), VlibError);
    expect(Buffer.compare(decoder.decode(pictures[0]).yuv, sound)).toBe(0);
    return decoded;
  });
});
