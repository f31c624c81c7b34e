// A careful client, with bugs that can be planted one at a time. `start` runs it on anything that can carry datagrams,
// so the tests of the search fly it in their own process. Run as a program, it uses sockets: planted-client.cjs [BUG]
const REF = { land: 290717696, fly: 290718208, emergency: 290717952 };
const BITS = {
  flying: 1,
  ack: 1 << 6,
  bootstrap: 1 << 11,
  lowBattery: 1 << 15,
  sonar: 1 << 21,
  watchdog: 1 << 30,
  emergency: 1 << 31,
};
const PERIOD_MS = 30;

const floatBits = (value) => new Int32Array(Float32Array.of(value).buffer)[0];

/** Gives nothing for a packet that cannot be trusted. */
function parse(packet, bug) {
  const navdata = { state: packet.readInt32LE(4), number: packet.readUInt32LE(8) };
  for (let at = 16; at + 4 <= packet.length || bug === 'reads past the end'; ) {
    const [tag, size] = [packet.readUInt16LE(at), packet.readUInt16LE(at + 2)];
    if (size < 4 || (at + size > packet.length && bug !== 'reads past the end')) return undefined;
    if (tag === 28 && bug === 'drops unknown options') return undefined;
    if (tag === 0) navdata.altitudeM = packet.readInt32LE(at + 24) / 1000;
    if (tag === 0) navdata.headingDeg = packet.readFloatLE(at + 20) / 1000;
    if (tag === 0xffff) {
      const sum = packet.subarray(0, at).reduce((total, byte) => total + byte, 0);
      return packet.readUInt32LE(at + 4) === sum || bug === 'skips the checksum' ? navdata : undefined;
    }
    at += size;
  }
}

/** Call `tick` every 30 ms, and `receive` with each navdata packet. */
function start({ send, exit, nowMs }, bug) {
  let navdata = { state: 0, number: 0 };
  let [heardMs, wokenMs, sequence] = [-Infinity, -Infinity, 0];
  let groundHeadingDeg;
  const ageMs = () => nowMs() - heardMs;
  const has = (bit) => (navdata.state & BITS[bit]) !== 0;
  const command = (name, ...values) => send(5556, `AT*${name}=${[++sequence, ...values]}\r`);

  function* repeat(durationMs, isDone, each = () => {}) {
    for (const endMs = nowMs() + durationMs; nowMs() < endMs; yield) {
      if (isDone()) return true;
      each();
    }
    return false;
  }
  const steer = (ref, pitch = 0, gaz = 0) => {
    const [safePitch, safeGaz] = ageMs() < 400 || bug === 'steers blind' ? [pitch, gaz] : [0, 0];
    command('REF', ref);
    const turnRad = ((groundHeadingDeg - navdata.headingDeg) * Math.PI) / 180 || 0;
    const yaw = bug === 'holds the ground heading' ? Math.sin(turnRad / 2) : 0;
    const aimRad = bug === 'aims by the ground heading' ? turnRad : 0;
    const sticks = [0 - safePitch * Math.sin(aimRad), safePitch * Math.cos(aimRad), safeGaz, yaw];
    command('PCMD', Number(safePitch !== 0), ...sticks.map(floatBits));
  };
  const mustLand = () =>
    ageMs() > (bug === 'steers blind' || bug === 'wakes once' ? 9000 : 1500) ||
    has('bootstrap') ||
    (has('emergency') && bug !== 'ignores emergencies') ||
    (has('lowBattery') && bug !== 'ignores the battery') ||
    has('sonar');

  function* mission() {
    const idle = () => command('COMWDG');
    if (!(yield* repeat(8000, () => ageMs() < 400, idle))) return;
    for (let tries = 0; !has('ack'); tries++) {
      if (tries === 20) return;
      command('CONFIG', '"general:navdata_demo"', '"TRUE"');
      yield* repeat(bug === 'waits for ever' ? Infinity : 500, () => has('ack'), idle);
    }
    yield* repeat(
      2000,
      () => !has('ack'),
      () => command('CTRL', 5, 0),
    );
    if (mustLand()) return;
    groundHeadingDeg = navdata.headingDeg;
    const holdHeight = () => Math.max(-0.5, Math.min(0.5, 1 - navdata.altitudeM)) || 0;
    const legs = [
      [8000, 0],
      [
        bug === 'hits the wall' ? 9000 : 3000,
        { 'hits the wall': -1, 'aims by the ground heading': -0.2 }[bug] ?? -0.05,
      ],
      [3000, 0],
    ];
    for (const [index, [durationMs, pitch]] of legs.entries()) {
      if (yield* repeat(durationMs, mustLand, () => steer(REF.fly, pitch, index > 0 ? holdHeight() : 0))) break;
    }
    if (bug === 'cuts the motors' && ageMs() > 1000)
      yield* repeat(
        300,
        () => false,
        () => steer(REF.emergency),
      );
    const hasLanded = () => ageMs() < 400 && !has('flying');
    yield* repeat(bug === 'leaves at once' ? 60 : 15_000, hasLanded, () => steer(REF.land));
  }

  const steps = mission();
  return {
    tick() {
      const mayWake =
        wokenMs < 0 || (ageMs() > 500 && nowMs() - wokenMs > 300 && (bug !== 'wakes once' || heardMs < 0));
      if (mayWake) {
        wokenMs = nowMs();
        send(5554, '\x01\0\0\0');
      }
      if (steps.next().done) exit();
    },
    receive(packet) {
      if (bug === 'resets the watchdog unchecked' && packet.readInt32LE(4) & BITS.watchdog) command('COMWDG');
      const next = parse(packet, bug);
      if (!next || (next.number <= navdata.number && ageMs() < 1000 && bug !== 'takes old packets')) return;
      [navdata, heardMs] = [next, nowMs()];
    },
  };
}

module.exports = { start, PERIOD_MS };

if (require.main === module) {
  const socket = require('node:dgram').createSocket('udp4');
  const send = (port, text) => socket.send(Buffer.from(text, 'latin1'), port, process.env.ARDRONE_HOST);
  const client = start(
    { send, exit: () => process.exit(), nowMs: () => Math.floor(performance.now()) },
    process.argv[2],
  );
  socket.on('message', client.receive);
  setInterval(client.tick, PERIOD_MS);
}
