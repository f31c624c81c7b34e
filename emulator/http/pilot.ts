import * as z from 'zod';
import { type AtCommand, encodeAt, PCMD_FLAGS, REF_BITS } from '../../protocol/at/commands.ts';
import { PORTS } from '../../protocol/ports.ts';
import type { ReadCondition } from '../../scenarios/vocabulary/conditions.ts';
import type { Drone } from '../core/drone.ts';
import type { Inspection } from '../core/inspection.ts';
import type { Peer } from '../firmware/board.ts';
import { LINK_LOST_MS } from '../firmware/link.ts';
import type { Emulator } from '../live/emulator.ts';
import type { CancelTimer } from '../time/time-source.ts';
import type { Holder, PilotOrder } from './feed-types.ts';
import { handshakeFor, sequence } from './handshake.ts';

const stick = (positive: string) => z.number().min(-1).max(1).optional().describe(`Positive is ${positive}.`);

export const pilotOrderSchema = z.strictObject({
  fly: z.boolean().optional().describe('Takes off or lands.'),
  emergency: z.boolean().optional().describe('Cuts the motors, or clears an emergency.'),
  roll: stick('right'),
  pitch: stick('backward'),
  gaz: stick('up'),
  yaw: stick('clockwise'),
}) satisfies z.ZodType<PilotOrder>;

const OWN_ADDRESS: Peer = { address: 'dashboard', port: 0 };
const PERIOD_MS = 30;
/** A page that has hung or gone must not leave a stick deflected. */
const STICKS_HOLD_MS = 500;
const WAKE_UP = '\x01\0\0\0';

/** A client inside the emulator, for flying by hand. It sends AT commands over the same link, and gives way to any other. */
class Pilot {
  lastHolder: Holder;
  readonly #emulator: Emulator;
  readonly #drone: Drone;
  #order: PilotOrder = {};
  #orderedMs = 0;
  #clientHeardMs: number;
  #flies = false;
  #stopRepeating: CancelTimer | undefined;
  /** The boot in which this pilot ended bootstrap mode, if it did. */
  #bootstrapped: Inspection['bootId'] | undefined;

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
      if (takesOver) this.#tellOfTraces();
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

  obey(order: PilotOrder): void {
    if (this.holder === 'client') return;
    if (!this.#stopRepeating) this.#flies = this.#airborne;
    this.#flies = !order.emergency && (order.fly ?? this.#flies);
    this.#order = order;
    this.#orderedMs = this.#emulator.time.nowMs();
    // The drone acts on the rising edge, so the bit is sent between two REFs without it.
    if (order.emergency) this.#send(ref(0), ref(REF_BITS.emergency));
    this.#stopRepeating ??= this.#emulator.time.every(PERIOD_MS, () => this.#repeat());
    this.#repeat();
  }

  stop(): void {
    this.#stopRepeating?.();
    this.#stopRepeating = undefined;
  }

  get #airborne(): boolean {
    return this.#drone.inspect().airborne;
  }

  #repeat(): void {
    const isFresh = this.#emulator.time.nowMs() - this.#orderedMs < STICKS_HOLD_MS;
    const step = this.#emulator.scenario?.step;
    // In the air it stays on, as the watchdog wants. On the ground it lets go of the fly bit, so as not to take off later.
    if (!isFresh && !this.#airborne) {
      this.#flies = false;
      // A scenario judges the link on the ground too, as after a reboot.
      if (!step) this.stop();
    }
    const { roll = 0, pitch = 0, gaz = 0, yaw = 0 } = isFresh ? this.#order : {};
    const flags = roll || pitch ? PCMD_FLAGS.steer : 0;
    this.#send(ref(this.#flies ? REF_BITS.fly : 0), { name: 'PCMD', sequence, flags, roll, pitch, gaz, yaw });
    if (step?.drone === this.#drone.number && 'condition' in step) this.#shakeHands(step.condition);
  }

  #shakeHands(condition: ReadCondition): void {
    const { wakes, commands } = handshakeFor(condition, this.#drone);
    if (wakes) this.#drone.receive(PORTS.navdata, WAKE_UP, OWN_ADDRESS);
    if (commands.length === 0) return;
    this.#bootstrapped = this.#drone.inspect().bootId;
    this.#send(...commands);
  }

  #tellOfTraces(): void {
    const { bootId, navdataSubscriber } = this.#drone.inspect();
    const traces = [
      navdataSubscriber === OWN_ADDRESS && 'woken navdata',
      bootId === this.#bootstrapped && this.#drone.state.navdata !== 'bootstrap' && 'ended bootstrap',
    ].filter(Boolean);
    this.#bootstrapped = undefined;
    if (traces.length === 0) return;
    this.#drone.io.report({
      type: 'notice',
      message: `The dashboard's pilot has ${traces.join(' and ')} for a scenario, so this client does not meet a drone that has just booted. For that, press Reset and start the client again.`,
    });
  }

  #send(...commands: AtCommand[]): void {
    this.#drone.receive(PORTS.at, commands.map(encodeAt).join(''), OWN_ADDRESS);
  }
}

const ref = (bits: number): AtCommand => ({ name: 'REF', sequence, bits: REF_BITS.fixed | bits });

const pilots = new WeakMap<Drone, Pilot>();

/** There is one for each drone, however many pages and servers there are. */
export function pilotOf(emulator: Emulator, drone: Drone): Pilot {
  const known = pilots.get(drone);
  if (known) return known;
  const pilot = new Pilot(emulator, drone);
  pilots.set(drone, pilot);
  emulator.onClose(() => pilot.stop());
  return pilot;
}
