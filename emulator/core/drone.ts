import { EventEmitter } from 'node:events';
import { seededRandom } from '../../physics/random.ts';
import type { AtCommand } from '../../protocol/at/commands.ts';
import { PORTS } from '../../protocol/ports.ts';
import type { ScenarioDrone } from '../../scenarios/runner/scenario-run.ts';
import { checkValue } from '../../scenarios/support/check-value.ts';
import { checkOptionNames } from '../../scenarios/support/resolve-options.ts';
import { inline } from '../../scenarios/support/text.ts';
import { UsageError } from '../../scenarios/support/usage-error.ts';
import type { Action, Fault } from '../../scenarios/vocabulary/actions.ts';
import { type Condition, conditionSchema } from '../../scenarios/vocabulary/conditions.ts';
import type { DroneEvent } from '../../scenarios/vocabulary/events.ts';
import type { Finding } from '../../scenarios/vocabulary/findings.ts';
import { describeHistory, History, type ReceivedCommand } from '../../scenarios/vocabulary/history.ts';
import type { DroneState } from '../../scenarios/vocabulary/state.ts';
import type { TickSnapshot } from '../../scenarios/vocabulary/watch.ts';
import { FaultList } from '../faults/fault-list.ts';
import { type Impairments, impair, noImpairments } from '../faults/impairments.ts';
import { UdpLink } from '../faults/udp-link.ts';
import type { Board, Peer } from '../firmware/board.ts';
import { Journal } from '../firmware/journal.ts';
import { PowerCycle } from '../firmware/power-cycle.ts';
import type { CameraRig, PictureOptions, SnapshotOptions } from '../optics/camera-rig.ts';
import type { Intrinsics } from '../optics/cameras.ts';
import { checkEventName, type DroneEvents } from './drone-events.ts';
import type { DroneIo } from './drone-io.ts';
import { createDroneIo } from './drone-io.ts';
import { ledsOf, stateOf } from './drone-state.ts';
import type { Inspection } from './inspection.ts';
import { inspectionOf } from './inspection.ts';
import { Observers } from './observers.ts';
import type { SimulationContext } from './simulation-context.ts';

/** What `apply` gives. With `using`, the action is undone at the end of the block. */
export interface Applied extends Disposable {
  /** Of the fault; 0 if the action was itself an undo. */
  id: number;
  /** Does nothing if the fault has ended. */
  undo(): void;
}

export interface WaitOptions {
  /** Of simulated time. */
  timeoutMs?: number;
  /** Ends the wait, which then rejects with the signal's reason. */
  signal?: AbortSignal;
}

/** @internal What a reset replaces. */
export type Body = Pick<Board, 'quadrotor'> & { cameras: CameraRig };

const LOCAL_CLIENT: Peer = { address: '127.0.0.1', port: PORTS.navdata };

const asBuffer = (bytes: Uint8Array): Buffer =>
  Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);

/** One drone: its firmware on its airframe. It takes datagrams and actions, and gives datagrams and events. */
export class Drone extends EventEmitter<DroneEvents> {
  /** Its place among the drones of its world, from 1. */
  readonly number: number;
  /** @internal */
  readonly io: DroneIo;
  /** @internal It is not `#board`, so that tests of the firmware and the physics can reach it. */
  private readonly board: Board & Body & { impairments: Impairments };
  readonly #faultList: FaultList;
  /** @internal */
  readonly initialConfig: [string, string][];
  #power: PowerCycle;
  readonly #context: SimulationContext;
  readonly #history = new History();
  readonly #observers = new Observers(() => this.tickSnapshot);
  #udpLink: UdpLink;
  #sendsVideo = false;

  /** @internal */
  constructor(
    number: number,
    context: SimulationContext,
    parts: Pick<Board, 'profile' | 'fittedHull' | 'config' | 'media'> & Body,
  ) {
    super();
    (this as EventEmitter).on('newListener', checkEventName);
    this.number = number;
    this.#context = context;
    const { clock, outbox } = context;
    this.board = {
      ...parts,
      clock,
      impairments: noImpairments(),
      journal: new Journal(
        clock,
        (event) => this.#announce(event),
        (code) => this.#observers.noteFinding(code),
      ),
      sendDatagram: (port, data, to) => this.#udpLink.send(port, data, to),
      sendReply: (data) => outbox.post(() => this.emit('reply', asBuffer(data))),
      takePicture: (store) =>
        outbox.post(() => this.emit('picture', { view: this.board.cameras.view('front'), store })),
      accepted: (command) => this.#accept(command),
    };
    const target = { board: this.board, flight: () => this.#power.firmware.flight, world: context.world };
    this.#faultList = new FaultList(target, (impairments) => this.#impair(impairments));
    this.#power = new PowerCycle(this.board);
    this.#udpLink = this.#newUdpLink();
    this.initialConfig = parts.config.entries();
    this.io = createDroneIo(this.board, () => this.#power.firmware, {
      faults: this.#faultList,
      randomStream: (purpose) => seededRandom(context.seed, `drone ${number} ${purpose}`),
    });
  }

  /** A snapshot of the truth, not of the sensors. */
  get state(): DroneState {
    return stateOf(this.board, this.#power, this.#sendsVideo);
  }

  /** What the client did that a real drone would ignore, refuse or merely tolerate, in order of first appearance. */
  get findings(): Finding[] {
    return this.board.journal.findings.map((finding) => ({ ...finding }));
  }

  /** The last 1000 accepted commands, oldest first, with repeats folded. */
  get commands(): ReceivedCommand[] {
    return this.#history.commands.map((command) => ({ ...command }));
  }

  /** The last 1000 events, oldest first. */
  get events(): DroneEvent[] {
    return [...this.#history.events];
  }

  /** The actions that are in effect, oldest first. */
  get faults(): Fault[] {
    return this.#faultList.all;
  }

  /** Every configuration key with its value, as the dump prints it. */
  get config(): Record<string, string> {
    return Object.fromEntries(this.board.config.entries());
  }

  /** Hands the drone a datagram for one of its own ports, such as 5556. */
  receive(port: number, data: string | Uint8Array, from: Peer = LOCAL_CLIENT): void {
    if (typeof port !== 'number' || !(typeof data === 'string' || ArrayBuffer.isView(data))) {
      throw new UsageError("That is no datagram. Give a port's number, such as 5556, and then a string or bytes.");
    }
    const text = typeof data === 'string' ? data : asBuffer(data).toString('latin1');
    this.#context.tap?.({ kind: 'datagram', drone: this.number, port, text, from });
    this.emit('heard', from);
    this.#context.outbox.after(() => {
      this.#power.witness.sent(port, text, from);
      this.#udpLink.receive(port, text, from);
    });
  }

  /** Takes effect at once. A wrong action, or one that this model cannot have, throws and changes nothing. */
  apply(action: Action): Applied {
    const id = this.#context.outbox.after(() => {
      const fault = this.#faultList.apply(action);
      this.#context.tap?.({ kind: 'action', drone: this.number, action });
      return fault?.id ?? 0;
    });
    const undo = (): void => void (id > 0 && this.apply({ undo: id }));
    return { id, undo, [Symbol.dispose]: undo };
  }

  /** Resolves at the first tick at which the condition holds, or rejects after `timeoutMs` of simulated time. */
  async waitFor(condition: Condition, options: WaitOptions = {}): Promise<DroneState> {
    checkOptionNames(options, ['timeoutMs', 'signal']);
    const { timeoutMs = 30_000, signal } = options;
    const read = checkValue(condition, conditionSchema, 'condition');
    if (!(typeof timeoutMs === 'number' && timeoutMs >= 0)) {
      throw new UsageError(`The time-out cannot be ${inline(timeoutMs)}. Give timeoutMs a number, 0 or more.`);
    }
    // Made now, so that its stack leads to the caller.
    const { stack = '' } = new Error();
    return this.#observers.waitFor(read, { timeoutMs, signal }, (seen, timedOut) => {
      const what = timedOut ? `Waited ${timeoutMs} ms` : 'The emulator was closed while waiting';
      const failure = new Error(
        [`${what} for ${inline(condition)}, but ${seen}.`, ...describeHistory(this)].join('\n'),
      );
      return Object.assign(failure, { stack: stack.replace(/.*/, () => String(failure)) });
    });
  }

  /** An image file of what a camera sees at the moment of the call. */
  snapshot(options: SnapshotOptions = {}): Promise<Buffer> {
    return this.board.cameras.snapshot(options);
  }

  /** A camera's calibration, in OpenCV's convention, for pictures of one size. */
  intrinsics(options: PictureOptions = {}): Intrinsics {
    return this.board.cameras.intrinsics(options);
  }

  /** @internal */
  get tickSnapshot(): TickSnapshot {
    const { config } = this.board;
    const configValue = (key: string): string | undefined => config.key(key) && config.text(key);
    return { state: this.state, configValue, commands: [], events: [], findings: [] };
  }

  /** @internal */
  readonly observe: ScenarioDrone['observe'] = (listener) => this.#observers.add(listener);

  /** @internal */
  inspect(): Inspection {
    return inspectionOf(this.board, this.#power.firmware);
  }

  /** @internal */
  get leds(): DroneState['leds'] {
    return ledsOf(this.#power);
  }

  /** @internal */
  get impairments(): Impairments {
    return this.board.impairments;
  }

  /** @internal Throws as `apply` would, but changes nothing. */
  checkAction(action: Action): void {
    this.#faultList.check(action);
  }

  /** @internal Runs after each step of the physics. */
  tick(): void {
    this.#faultList.tick();
    this.#udpLink.tick();
    this.#power.tick();
  }

  /** @internal Runs once every drone has had its tick. */
  show(): void {
    this.#observers.tick();
  }

  /** @internal Starts afresh on a new airframe. Listeners and waits stay. */
  reset(body: Body): void {
    const { powered, firmware } = this.#power;
    firmware.video.end();
    if (!powered) this.board.journal.report({ type: 'power', on: true });
    Object.assign(this.board, body, { impairments: noImpairments() });
    this.#power = new PowerCycle(this.board);
    this.#faultList.clear();
    this.#udpLink = this.#newUdpLink();
    this.#history.clear();
    this.board.journal.clear();
    this.board.journal.report({ type: 'reset' });
  }

  /** @internal Time has stopped for good, so no wait can end well. */
  close(): void {
    this.#observers.close();
  }

  #newUdpLink(): UdpLink {
    const { clock, seed, outbox } = this.#context;
    return new UdpLink({
      clock,
      seed,
      name: `radio ${this.number}`,
      faults: this.#faultList,
      toDrone: (port, text, from) => void (this.#power.powered && this.#power.firmware.receive(port, text, from)),
      toClient: (port, data, to) => {
        this.#power.witness.shown(port, data);
        this.#context.tapOutput?.(this.number, port, data, to);
        outbox.post(() => this.emit('datagram', { port, data: asBuffer(data), to }));
      },
    });
  }

  #impair(impairments: Impairments): void {
    this.board.impairments = impairments;
    impair(this.board.quadrotor, impairments);
    this.#power.followPower();
    this.#context.followImpairments();
  }

  #accept(command: AtCommand): void {
    this.#history.addCommand(command, this.board.clock.nowMs);
    this.#observers.noteCommand(command);
    this.#context.outbox.post(() => this.emit('command', command));
  }

  #announce(event: DroneEvent): void {
    if (event.type === 'video') this.#sendsVideo = event.streaming;
    this.#history.addEvent(event);
    this.#observers.noteEvent(event);
    this.#context.outbox.post(() => {
      this.emit('event', event);
      // The compiler cannot see that each type is paired with its own event.
      (this as EventEmitter).emit(event.type, event);
    });
  }
}
