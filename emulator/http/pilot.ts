import * as z from 'zod';
import { type AtCommand, encodeAt, PCMD_FLAGS, REF_BITS } from '../../protocol/at/commands.ts';
import { PORTS } from '../../protocol/ports.ts';
import type { ParsedCondition } from '../../scenarios/vocabulary/conditions.ts';
import type { Drone } from '../core/drone.ts';
import type { Inspection } from '../core/inspection.ts';
import type { Peer } from '../firmware/board.ts';
import { LINK_LOST_MS } from '../firmware/link.ts';
import type { Emulator } from '../live/emulator.ts';
import type { CancelTimer } from '../time/time-source.ts';
import { DemoFlight } from './demo-flight.ts';
import type { Holder, PilotInput } from './feed-types.ts';
import { handshakeFor, sequence } from './handshake.ts';

const stick = (positive: string) => z.number().min(-1).max(1).optional().describe(`Positive is ${positive}.`);

export const pilotInputSchema = z.strictObject({
  fly: z.boolean().optional().describe('Takes off or lands.'),
  emergency: z.boolean().optional().describe('Cuts the motors, or clears an emergency.'),
  demo: z.boolean().optional().describe('Takes off, flies a small triangle and lands. Any other call ends that.'),
  roll: stick('right'),
  pitch: stick('backward'),
  gaz: stick('up'),
  yaw: stick('clockwise'),
}) satisfies z.ZodType<PilotInput>;

const OWN_ADDRESS: Peer = { address: 'dashboard', port: 0 };
const PERIOD_MS = 30;
/** The sticks centre after this long without input, in case the page has hung or been closed. */
const STICKS_HOLD_MS = 500;
const WAKE_UP = '\x01\0\0\0';

/** A client inside the emulator, for flying by hand. It sends AT commands over the same link, and gives way to any other. */
class Pilot {
  lastHolder: Holder;
  readonly #emulator: Emulator;
  readonly #drone: Drone;
  #input: PilotInput = {};
  #inputAtMs = 0;
  #clientHeardMs: number;
  #flies = false;
  #demo: DemoFlight | undefined;
  #stopRepeating: CancelTimer | undefined;
  /** The boot in which this pilot ended bootstrap mode, if it did. */
  #bootstrapEndedInBoot: Inspection['bootId'] | undefined;

  constructor(emulator: Emulator, drone: Drone) {
    this.#emulator = emulator;
    this.#drone = drone;
    const { link } = drone.state;
    this.#clientHeardMs = link === 'connected' || link === 'watchdog' ? emulator.time.nowMs() : -Infinity;
    this.lastHolder = link === 'none' ? 'nobody' : 'client';
    drone.on('heard', (from) => {
      this.lastHolder = from === OWN_ADDRESS ? 'pilot' : 'client';
      if (from === OWN_ADDRESS) return;
      const takesOver = this.holder !== 'client';
      this.#clientHeardMs = this.#emulator.time.nowMs();
      this.stop();
      if (takesOver) this.#reportHandshakeEffects();
    });
    drone.on('reset', () => {
      this.lastHolder = 'nobody';
      this.stop();
    });
  }

  get holder(): Holder {
    if (this.#emulator.time.nowMs() - this.#clientHeardMs < LINK_LOST_MS) return 'client';
    return this.#stopRepeating ? 'pilot' : 'nobody';
  }

  get isFlyingDemo(): boolean {
    return this.#demo !== undefined;
  }

  applyInput(input: PilotInput): void {
    if (this.holder === 'client') return;
    if (!this.#stopRepeating) this.#flies = this.#airborne;
    this.#flies = !input.emergency && (input.demo || (input.fly ?? this.#flies));
    this.#demo = input.demo ? new DemoFlight(this.#emulator.clock.timeMs) : undefined;
    this.#input = input;
    this.#inputAtMs = this.#emulator.time.nowMs();
    // The drone acts on the rising edge of the emergency bit, so it is sent between two REF commands without it.
    if (input.emergency) this.#send(ref(0), ref(REF_BITS.emergency));
    this.#stopRepeating ??= this.#emulator.time.every(PERIOD_MS, () => this.#repeat());
    this.#repeat();
  }

  stop(): void {
    this.#stopRepeating?.();
    this.#stopRepeating = this.#demo = undefined;
  }

  get #airborne(): boolean {
    return this.#drone.inspect().airborne;
  }

  #repeat(): void {
    if (this.#demo) this.#followDemo(this.#demo);
    const isFresh = this.#emulator.time.nowMs() - this.#inputAtMs < STICKS_HOLD_MS;
    const step = this.#emulator.scenario?.step;
    // Without recent input, the pilot keeps sending in the air, to satisfy the watchdog. On the ground it clears the
    // fly bit, so that the drone does not take off later.
    if (!isFresh && !this.#airborne) {
      this.#flies = false;
      // Keep sending while a scenario runs, because it may check the link on the ground too, such as after a reboot.
      if (!step) this.stop();
    }
    const { roll = 0, pitch = 0, gaz = 0, yaw = 0 } = isFresh ? this.#input : {};
    const flags = roll || pitch ? PCMD_FLAGS.steer : 0;
    this.#send(ref(this.#flies ? REF_BITS.fly : 0), { name: 'PCMD', sequence, flags, roll, pitch, gaz, yaw });
    if (step?.drone === this.#drone.number && 'condition' in step) this.#sendHandshake(step.condition);
  }

  #followDemo(demo: DemoFlight): void {
    const sticks = demo.sticksAt(this.#emulator.clock.timeMs, this.#drone.state.flight);
    this.#input = sticks ?? {};
    this.#inputAtMs = this.#emulator.time.nowMs();
    if (sticks) return;
    this.#demo = undefined;
    this.#flies = false;
  }

  #sendHandshake(condition: ParsedCondition): void {
    const { wakesNavdata, commands } = handshakeFor(condition, this.#drone);
    if (wakesNavdata) this.#drone.receive(PORTS.navdata, WAKE_UP, OWN_ADDRESS);
    if (commands.length === 0) return;
    this.#bootstrapEndedInBoot = this.#drone.inspect().bootId;
    this.#send(...commands);
  }

  #reportHandshakeEffects(): void {
    const { bootId, navdataSubscriber } = this.#drone.inspect();
    const effects = [
      navdataSubscriber === OWN_ADDRESS && 'woken navdata',
      bootId === this.#bootstrapEndedInBoot && this.#drone.state.navdata !== 'bootstrap' && 'ended bootstrap',
    ].filter(Boolean);
    this.#bootstrapEndedInBoot = undefined;
    if (effects.length === 0) return;
    this.#drone.io.report({
      type: 'notice',
      message: `The dashboard's pilot has ${effects.join(' and ')} for a scenario, so this client does not meet a drone that has just booted. For that, press Reset and start the client again.`,
    });
  }

  #send(...commands: AtCommand[]): void {
    this.#drone.receive(PORTS.at, commands.map(encodeAt).join(''), OWN_ADDRESS);
  }
}

const ref = (bits: number): AtCommand => ({ name: 'REF', sequence, bits: REF_BITS.fixed | bits });

const pilots = new WeakMap<Drone, Pilot>();

/** Returns the drone's pilot. Each drone has one, however many pages and servers there are. */
export function pilotOf(emulator: Emulator, drone: Drone): Pilot {
  const known = pilots.get(drone);
  if (known) return known;
  const pilot = new Pilot(emulator, drone);
  pilots.set(drone, pilot);
  emulator.onClose(() => pilot.stop());
  return pilot;
}
