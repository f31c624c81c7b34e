// A client on real sockets that flies forward a little, hovers and lands. It gives up and lands at the first trouble,
// wakes navdata only until it has some, and is careful but for the one flaw that its argument names.
const dgram = require('node:dgram');

const flaw = process.argv[2];
const [LAND, FLY, CUT] = [290717696, 290718208, 290717952];
const [FLYING, ACK, BOOTSTRAP, EMERGENCY] = [1, 1 << 6, 1 << 11, 1 << 31];
const ALARMS = EMERGENCY | BOOTSTRAP | (1 << 12) | (1 << 15) | (1 << 21);
/** The bits of the float -0.25. */
const FORWARD = -1098907648;
const [commands, navdata] = [dgram.createSocket('udp4'), dgram.createSocket('udp4')];
const { ARDRONE_HOST } = process.env;

let [sequence, packetNumber, state, heardMs, nowMs, tookOffMs, landedMs] = [0, 0, BOOTSTRAP, 0, 0];
let [isReady, sawDamage] = [false, false];

const send = (name, ...args) => commands.send(`AT*${name}=${[++sequence, ...args]}\r`, 5556, ARDRONE_HOST);
const isIntact = (packet) =>
  packet.length >= 24 &&
  packet.subarray(0, -8).reduce((sum, byte) => sum + byte) === packet.readUInt32LE(packet.length - 4);

navdata.on('message', (packet) => {
  if (!isIntact(packet)) {
    sawDamage ||= flaw === undefined;
    if (flaw === 'closes its socket at damage') navdata.close();
    if (flaw !== 'trusts damage') return;
  }
  if (packet.readUInt32LE(8) <= packetNumber) return;
  [state, packetNumber, heardMs] = [packet.readInt32LE(4), packet.readUInt32LE(8), nowMs];
});

function prepare() {
  if (!heardMs) navdata.send(Buffer.of(1, 0, 0, 0), 5554, ARDRONE_HOST);
  else if (state & ACK) {
    send('CTRL', 5, 0);
    isReady = true;
  } else if (isReady && state & ALARMS) process.exit();
  else if (isReady) tookOffMs = nowMs;
  else if (nowMs % 600 === 0) send('CONFIG', '"general:navdata_demo"', '"TRUE"');
  send('COMWDG');
}

function fly() {
  const [flownMs, isSilent] = [nowMs - tookOffMs, nowMs - heardMs > 700];
  const heedsSilence = !['flies blind', 'closes its socket at damage'].includes(flaw);
  const isOver = flownMs > (flaw === 'lands early' ? 4000 : 20_000);
  if (isOver && flaw === 'forgets to land') process.exit();
  if (isOver || sawDamage || state & ALARMS || (isSilent && heedsSilence)) landedMs = nowMs;
  const moves = flownMs > 7000 && (flownMs < 8500 || isSilent);
  send('REF', FLY);
  send('PCMD', moves ? 1 : 0, 0, moves ? FORWARD : 0, 0, 0);
}

function land() {
  send('REF', flaw === 'cuts the motors' ? CUT : LAND);
  const patienceMs = flaw === 'leaves at once' ? 100 : 10_000;
  if ((heardMs > landedMs + 100 && !(state & FLYING)) || nowMs - landedMs > patienceMs) process.exit();
}

setInterval(() => {
  nowMs += 30;
  (landedMs ? land : tookOffMs ? fly : prepare)();
}, 30);
