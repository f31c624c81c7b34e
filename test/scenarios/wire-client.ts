import { decodeNavdata } from '../../protocol/navdata/packet.ts';
import { CONTROL_STATES, stateFlags } from '../../protocol/navdata/state.ts';
import { REF } from '../support/pilot.ts';

export const CYCLE_MS = 30;
const NAVDATA_PATIENCE_MS = 500;
const ACK_PATIENCE_MS = 500;
const FLIGHT_MS = 20_000;
/** The bits of the float -0.25. */
const FORWARD = -1098907648;
const FATAL_ERRORS = {
  'dies of a wrong checksum': /is damaged/,
  'dies of a size of zero': /size as 0/,
  'dies of a cut packet': /does not end in a checksum/,
};

/**
 * A client that knows only the bytes on the wire. It connects, hovers for 20 s, lands and ends. It is careful but for
 * its one `flaw`, and it ends as soon as it has nothing left to do, as a script would.
 */
export class WireClient {
  ended = false;
  #send;
  #flaw;
  #nowMs = 0;
  #sequence = 0;
  #packetNumber = 0;
  #bits;
  #heardMs = -Infinity;
  #wokeMs = -Infinity;
  #write;
  #configured = false;
  #hovered = false;
  #goal = 'wait';
  #ref;
  #flewMs;
  /** Whether it also flies forward for 2 s. */
  moves = false;

  constructor(send, flaw) {
    this.#send = send;
    this.#flaw = flaw;
  }

  receive(bytes) {
    try {
      const { state, sequence, options, unknownOptions } = decodeNavdata(bytes);
      const mayRestart = this.#silenceMs > 1000 && this.#flaw !== 'waits for the old packet numbers';
      if (sequence <= this.#packetNumber && !mayRestart && this.#flaw !== 'takes old packets') return;
      this.#packetNumber = sequence;
      this.ended ||= unknownOptions.length > 0 && this.#flaw === 'dies of an unknown tag';
      this.#hovered ||= options.demo?.controlState >>> 16 === CONTROL_STATES.hovering;
      this.#bits = stateFlags(state);
      this.#heardMs = this.#nowMs;
    } catch ({ message }) {
      this.ended ||= Boolean(FATAL_ERRORS[this.#flaw]?.test(message));
    }
  }

  cycle() {
    this.#nowMs += CYCLE_MS;
    if (this.ended) return;
    this.#keepNavdata();
    if (this.#bits) this.#configure(this.#bits);
    if (this.#configured) this.#decide(this.#bits);
    this.#sendRef();
    const level = this.#flaw === 'takes level for hover' && this.#hovered;
    const flownMs = this.#nowMs - this.#flewMs;
    const isLeg = flownMs > 8000 && flownMs < 10_000;
    const moves = this.moves && (this.#silenceMs < NAVDATA_PATIENCE_MS ? isLeg : this.#flaw === 'flies blind');
    this.#command('PCMD', level || moves ? 1 : 0, 0, moves ? FORWARD : 0, 0, 0);
  }

  get #silenceMs() {
    return this.#nowMs - this.#heardMs;
  }

  #command(name, ...args) {
    this.#send(5556, `AT*${name}=${[++this.#sequence, ...args]}\r`);
  }

  #keepNavdata() {
    if (this.#bits && this.#flaw === 'wakes navdata only at the start') return;
    if (this.#nowMs - Math.max(this.#heardMs, this.#wokeMs) < NAVDATA_PATIENCE_MS) return;
    if (this.#configured && this.#flaw === 'cuts the motors without navdata') this.#goal = 'cut';
    this.#wokeMs = this.#nowMs;
    this.#send(5554, Uint8Array.of(1, 0, 0, 0));
  }

  #configure({ navdataBootstrap, commandAck }) {
    if (commandAck) {
      if (this.#flaw !== 'leaves the ACK set') this.#command('CTRL', 5, 0);
      this.#configured = true;
      this.#write = undefined;
      return;
    }
    const missesNavdata = this.#nowMs - this.#heardMs > 2000 && this.#flaw === 'waits for the old packet numbers';
    const needed =
      !this.#configured || missesNavdata || (navdataBootstrap && this.#flaw !== 'configures only at the start');
    const patienceMs = this.#flaw === 'waits for the ACK for ever' ? Infinity : ACK_PATIENCE_MS;
    if (!needed || (this.#write && this.#nowMs - this.#write.sentMs < patienceMs)) return;
    const movesOn = this.#write && this.#flaw === 'goes on to the next write';
    this.#write = { sentMs: this.#nowMs };
    this.#command('CONFIG', movesOn ? '"control:outdoor"' : '"general:navdata_demo"', movesOn ? '"FALSE"' : '"TRUE"');
  }

  #decide({ flying, emergency, vbatLow, ultrasoundDeaf, navdataBootstrap }) {
    const heeds = (bit, name) => bit && this.#flaw !== `ignores the ${name}`;
    const unfit = heeds(vbatLow, 'battery') || heeds(ultrasoundDeaf, 'sonar');
    if (flying) this.#flewMs ??= this.#nowMs;
    if (this.#goal === 'wait' || this.#goal === 'clear') {
      this.#goal = unfit ? 'land' : heeds(emergency, 'emergency') ? 'clear' : 'fly';
    } else if (this.#goal === 'fly') {
      if (emergency && this.#flaw === 'always tries again') this.#goal = 'clear';
      else if (navdataBootstrap && heeds(this.#flaw !== 'configures only at the start', 'reboot')) this.#goal = 'land';
      else if (this.#hovered && this.#flaw === 'lands at once') this.#goal = 'land';
      else if (unfit || heeds(emergency, 'emergency') || this.#nowMs - this.#flewMs > FLIGHT_MS) this.#goal = 'land';
    } else if (this.#goal === 'land' && !flying) this.ended = true;
  }

  #sendRef() {
    const ref = { ...REF, wait: REF.land, clear: REF.emergency, cut: REF.emergency }[this.#goal];
    const once = { [REF.fly]: 'sends take-off once', [REF.land]: 'sends land once' }[ref];
    // A drone that has just booted must not be told to fly.
    const mayHaveBooted = this.#silenceMs > 2000 || this.#bits?.navdataBootstrap;
    if (ref === REF.fly && mayHaveBooted && this.#flaw !== 'ignores the reboot') return;
    if (ref === this.#ref && once && this.#flaw === once) return;
    if (this.#goal === 'clear' && this.#ref !== ref) this.#command('REF', REF.land);
    this.#ref = ref;
    this.#command('REF', ref);
  }
}
