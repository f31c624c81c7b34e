import parseNavdata from 'ar-drone/lib/navdata/parseNavdata.js';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { ARDRONE_1_SIZES, OPTION_NAMES, OPTIONS } from '../../protocol/navdata/options.ts';
import { decodeNavdata, encodeNavdata, NavdataPacket } from '../../protocol/navdata/packet.ts';
import { CONTROL_STATES, controlState, STATE_BITS, STATE_MASKS, stateFlags } from '../../protocol/navdata/state.ts';
import { hasShared, readShared } from '../support/shared.ts';

const header = { state: 0x0f8000b5, sequence: 7, visionDefined: true };
const fullNames = OPTION_NAMES.filter((name) => name !== 'zimmu3000');
const hex = (bytes) => Buffer.from(bytes).toString('hex');

/** A packet around any option bytes, with a checksum summed the plain way. */
function packetOf(body) {
  const start = Buffer.concat([Buffer.from('88776655', 'hex'), Buffer.alloc(12), Buffer.from(body)]);
  const end = Buffer.from('ffff080000000000', 'hex');
  const sum = start.reduce((total, byte) => total + byte, 0);
  end.writeUInt32LE(sum, 4);
  return Buffer.concat([start, end]);
}

describe.skipIf(!hasShared)('captures of real drones', () => {
  const capture = (name) => readShared(`captures/wire/navdata-${name}.bin`);
  const layout = () => JSON.parse(readShared('spec/navdata-layout.json'));

  test.each([
    ['bootstrap', 0xcfca0854, 0, undefined],
    ['2011-flying', 0x0f800035, 21, { altitudeMm: 261 }],
    ['demo-flying', 0x0f8004f5, 2, { batteryPercent: 76, altitudeMm: 534 }],
    ['full-landed', 0x4f8000d0, 28, { batteryPercent: 50, controlState: controlState('landed') }],
    ['full-gps', 0x4f8000d0, 28, { pitchMilliDeg: 2974, rollMilliDeg: 550, yawMilliDeg: 1933 }],
  ])('%s decodes to its known values and encodes back byte for byte', (name, state, optionCount, demo) => {
    const navdata = decodeNavdata(capture(name));
    expect(navdata.state).toBe(state);
    expect(Object.keys(navdata.options)).toHaveLength(optionCount);
    expect(navdata.options.demo).toEqual(demo && expect.objectContaining(demo));
    expect(hex(encodeNavdata(navdata, name === '2011-flying' ? ARDRONE_1_SIZES : {}))).toBe(hex(capture(name)));
  });

  test('a 1.0 sends the first fields of the longer options', () => {
    const { options, sizes } = decodeNavdata(capture('2011-flying'));
    expect(sizes).toMatchObject(ARDRONE_1_SIZES);
    expect(options.rawMeasures).toMatchObject({ batteryMilliV: 11820, echoAssociation: 3758, echoInitFlag: 1 });
    expect(options.rawMeasures).not.toHaveProperty('echoCount');
  });

  test('tag 27 is told apart by its size', () => {
    expect(decodeNavdata(capture('full-landed')).options.zimmu3000).toEqual({ verticalLsb: 0, verticalDegPerS: 0 });
    expect(decodeNavdata(capture('full-gps')).options.gps).toMatchObject({ latitudeDeg: 45, longitudeDeg: -30 });
  });

  test("every field has the SDK's name, type and offset, and the captured value", () => {
    const expected = layout().options.filter(({ tag }) => tag !== 0xffff);
    expect(Object.values(OPTIONS).map(({ tag, sdkName, size }) => [tag, sdkName, size])).toEqual(
      expected.map(({ tag, name, size }) => [tag, name, size]),
    );
    const values = { ...decodeNavdata(capture('full-landed')).options, ...decodeNavdata(capture('full-gps')).options };
    for (const [index, name] of OPTION_NAMES.entries()) {
      const { fields } = expected[index];
      expect(Object.values(OPTIONS[name].fields)).toMatchObject(
        fields.map(({ name, type, offset, count = 1 }) => ({ sdkName: name, type, offset, count })),
      );
      for (const [position, value] of Object.values(values[name]).entries()) {
        for (const [element, sample] of [fields[position].sample ?? []].flat().entries()) {
          const error = Math.abs([value].flat()[element] - sample);
          expect(error, fields[position].name).toBeLessThanOrEqual(Math.abs(sample) * 1e-5);
        }
      }
    }
  });

  test("the state bits are the SDK's", () => {
    const snakeCase = (name) => name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
    expect(Object.entries(STATE_BITS).map(([name, bit]) => [bit, snakeCase(name)])).toEqual([
      ...layout().stateBits.entries(),
    ]);
  });
});

describe('encoding', () => {
  test('gives the bootstrap packet that firmware 1.7.11 sent', () => {
    const bytes = encodeNavdata({ state: 0x4f800c10, sequence: 1, visionDefined: false, options: {} });
    expect(hex(bytes)).toBe('88776655100c804f0100000000000000ffff0800a6020000');
  });

  test('ar-drone reads a full packet', () => {
    const packet = new NavdataPacket(fullNames.toReversed());
    const { demo, physMeasures, visionDetect, gps } = packet.options;
    demo.controlState = controlState('hovering');
    demo.pitchMilliDeg = -3000;
    demo.altitudeMm = 750;
    demo.rightMmPerS = 120;
    physMeasures.accelerometersMilliG = [1, 2, -1000];
    visionDetect.distanceCm = [53];
    gps.latitudeDeg = 48.5;
    const bytes = packet.encode({ ...header, state: STATE_MASKS.flying | STATE_MASKS.emergency });
    expect(bytes).toHaveLength(2120);
    expect(parseNavdata(bytes)).toMatchObject({
      sequenceNumber: 7,
      droneState: { flying: 1, emergencyLanding: 1, lowBattery: 0 },
      demo: { controlState: 'CTRL_HOVERING', frontBackDegrees: -3, altitudeMeters: 0.75, yVelocity: 120 },
      physMeasures: { accelerometers: { x: 1, y: 2, z: -1000 } },
      visionDetect: { dist: [53, 0, 0, 0] },
      gps: { latitude: 48.5 },
    });
  });

  test('a packet keeps its fields, and later writes touch neither a sealed copy nor another packet', () => {
    const [packet, other] = [new NavdataPacket(['demo']), new NavdataPacket(['demo'])];
    Object.assign(packet.options.demo, { batteryPercent: 80, droneTranslationMm: [1, 2, 3] });
    const first = packet.encode(header);
    packet.options.demo.droneTranslationMm = [4];
    const second = packet.encode(header);
    expect(decodeNavdata(first).options.demo.droneTranslationMm).toEqual([1, 2, 3]);
    expect(decodeNavdata(second).options.demo).toMatchObject({ batteryPercent: 80, droneTranslationMm: [4, 0, 0] });
    expect([packet.options.demo.batteryPercent, other.options.demo.batteryPercent]).toEqual([80, 0]);
  });

  test('a field past the end of a shortened option is ignored', () => {
    const encode = (rawMeasures) => encodeNavdata({ ...header, options: { rawMeasures } }, ARDRONE_1_SIZES);
    expect(hex(encode({ echoCount: 9, altitudeMm: 500 }))).toBe(hex(encode({})));
  });

  test('a wrong name or size is explained', () => {
    expect(() => new NavdataPacket(['dmeo'])).toThrow(/"dmeo" is not a navdata option. Use one of: demo/);
    expect(() => new NavdataPacket(['gps', 'zimmu3000'])).toThrow(/both have tag 27/);
    expect(() => new NavdataPacket(['demo'], { demo: 0 })).toThrow(/from 4 to 148/);
    expect(() => encodeNavdata({ ...header, options: { demo: { theta: 1 } } })).toThrow(/no "theta".*pitchMilliDeg/);
  });
});

describe('decoding', () => {
  test('keeps an unknown option, here with the largest bytes that the checksum can meet', () => {
    const payload = new Uint8Array(2047).fill(255);
    const { unknownOptions, options } = decodeNavdata(packetOf([28, 0, 3, 8, ...payload, 26, 0, 8, 0, 5, 0, 0, 0]));
    expect(unknownOptions).toEqual([{ tag: 28, payload }]);
    expect(options).toEqual({ wifi: { linkQuality: 5 } });
  });

  test.each([
    ['a short datagram', Buffer.alloc(23), /at least 24 bytes/],
    ['a wrong magic', Buffer.alloc(24), /magic 0x55667788/],
    ['a cut datagram', packetOf([1, 0, 4, 0]).subarray(0, -1), /does not end in a checksum/],
    ['an option of no size', packetOf([1, 0, 0, 0]), /size as 0/],
    ['an option that overruns', packetOf([1, 0, 8, 0]), /size as 8/],
    ['a changed byte', packetOf([]).fill(1, 8, 9), /checksum is 442, but its bytes sum to 443/],
  ])('refuses %s', (_, bytes, message) => {
    expect(() => decodeNavdata(bytes)).toThrow(message);
  });

  test('reads any tag at any size', () => {
    const option = fc.tuple(fc.nat(30), fc.uint8Array({ maxLength: 250, size: 'max' }));
    fc.assert(
      fc.property(option, ([tag, payload]) => {
        const { sizes, unknownOptions } = decodeNavdata(packetOf([tag, 0, payload.length + 4, 0, ...payload]));
        if (tag > 27) expect(unknownOptions).toEqual([{ tag, payload }]);
        else expect(Object.values(sizes)).toEqual([payload.length + 4]);
      }),
      { seed: 1, numRuns: 300 },
    );
  });
});

test('state words and control states', () => {
  expect(stateFlags(0xcfca0854)).toMatchObject({ emergency: true, navdataBootstrap: true, flying: false });
  expect(STATE_MASKS.emergency).toBe(0x80000000);
  expect(controlState(CONTROL_STATES.hovering, 8)).toBe(0x00040008);
});
