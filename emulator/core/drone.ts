import { EventEmitter } from 'node:events';
import { seededRandom } from '../../physics/random.ts';
import type { AtCommand } from '../../protocol/at/commands.ts';
import { PORTS } from '../../protocol/ports.ts';
import { MULTICAST_GROUP } from '../../protocol/wake-up.ts';
import type { ScenarioDrone } from '../../scenarios/runner/scenario-run.ts';
import { checkValue } from '../../scenarios/support/check-value.ts';
import { checkOptionNames } from '../../scenarios/support/resolve-options.ts';
import { formatInline } from '../../scenarios/support/text.ts';
import { UsageError } from '../../scenarios/support/usage-error.ts';
import type { Action, Fault } from '../../scenarios/vocabulary/actions.ts';
import { INTENTS } from '../../scenarios/vocabulary/command-patterns.ts';
import { type Condition, conditionSchema } from '../../scenarios/vocabulary/conditions.ts';
import type { DroneEvent } from '../../scenarios/vocabulary/events.ts';
import type { Finding } from '../../scenarios/vocabulary/findings.ts';
import { describeHistory, History, type ReceivedCommand } from '../../scenarios/vocabulary/history.ts';
import type { DroneState } from '../../scenarios/vocabulary/state.ts';
import type { NavdataReading, NavdataTraffic, TickSnapshot } from '../../scenarios/vocabulary/watch.ts';
import { DEFAULT_LOCATION } from '../../scenarios/world-model/location.ts';
import { FaultList } from '../faults/fault-list.ts';
import { type Impairments, impairAirframe, noImpairments } from '../faults/impairments.ts';
import { UdpLink } from '../faults/udp-link.ts';
import type { Board, Flash, Peer, Subscriber } from '../firmware/board.ts';
import { Journal } from '../firmware/journal.ts';
import { Pairing } from '../firmware/pairing.ts';
import { PowerCycle } from '../firmware/power-cycle.ts';
import { Wifi } from '../firmware/wifi.ts';
import type { CameraRig, PictureOptions, SnapshotOptions } from '../optics/camera-rig.ts';
import type { Intrinsics } from '../optics/cameras.ts';
import { fatesOf } from './command-fates.ts';
import { CrashBlame } from './crash-blame.ts';
import { checkEventName, type DroneEvents } from './drone-events.ts';
import { createDroneIo, type DroneIo } from './drone-io.ts';
import { ledsOf, stateOf } from './drone-state.ts';
import { type Inspection, inspectionOf } from './inspection.ts';
import { Observers } from './observers.ts';
import { ShellAccess } from './shell-access.ts';
import type { SimulationContext } from './simulation-context.ts';

/** The result of `apply`. With `using`, the action is undone at the end of the block. */
export interface Applied extends Disposable {
  /** The id of the fault, or 0 if the action was itself an undo. */
  id: number;
  /** Does nothing if the fault has ended. */
  undo(): void;
}

export interface WaitOptions {
  /** How long to wait, in simulated time. The default is 30 000 ms. */
  timeoutMs?: number;
  /** Ends the wait, which then rejects with the signal's reason. */
  signal?: AbortSignal;
}

/** @internal The parts of a drone that a reset replaces. */
export type Airframe = Pick<Board, 'quadrotor'> & { cameras: CameraRig };

/** @internal The sender of a datagram that came through no socket. */
export const LOCAL_CLIENT: Peer = { address: '127.0.0.1', port: PORTS.navdata };

function destinationsOf(port: number, to: Subscriber): Peer[] {
  if (!to.delivery) return [to];
  const group = { address: MULTICAST_GROUP, port };
  return to.delivery === 'both' ? [{ address: to.address, port: to.port }, group] : [group];
}

const asBuffer = (bytes: Uint8Array): Buffer =>
  Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);

/**
 * One emulated drone: its firmware and its airframe. It takes datagrams and actions, and emits datagrams and events.
 */
export class Drone extends EventEmitter<DroneEvents> {
  /** The drone's number within its simulation, starting at 1. */
  readonly number: number;
  /** @internal */
  readonly io: DroneIo;
  /** @internal It is not `#board`, so that tests of the firmware and the physics can reach it. */
  private readonly board: Board & Airframe & { impairments: Impairments };
  readonly #faultList: FaultList;
  /** @internal */
  readonly initialConfig: [string, string][];
  #power: PowerCycle;
  readonly #context: SimulationContext;
  readonly #traffic: NavdataTraffic & NavdataReading = { wakeUpsSent: 0, packetsReceived: 0 };
  readonly #history = new History();
  readonly #observers = new Observers(() => this.tickSnapshot);
  #udpLink: UdpLink;
  #crashBlame: CrashBlame;
  #sendsVideo = false;
  #commandDatagramsSent = 0;
  /** The commands that the firmware accepted from the last datagram, as they were sent. */
  #acceptedLines: string[] = [];

  /** @internal */
  constructor(
    number: number,
    context: SimulationContext,
    parts: Pick<Board, 'profile' | 'fittedHull'> & Flash & Airframe,
  ) {
    super();
    (this as EventEmitter).on('newListener', checkEventName);
    this.number = number;
    this.#context = context;
    const { clock, callbacks } = context;
    this.board = {
      ...parts,
      clock,
      location: context.world.location ?? DEFAULT_LOCATION,
      impairments: noImpairments(),
      journal: new Journal(
        clock,
        (event) => this.#publish(event),
        (code) => this.#observers.noteFinding(code),
      ),
      wifi: new Wifi({ report: (event) => this.board.journal.report(event) }),
      sendToTerminal: (output) => callbacks.post(() => this.emit('terminal', output)),
      sendDatagram: (port, data, to) => this.#udpLink.send(port, data, to),
      sendReply: (data) => callbacks.post(() => this.emit('reply', asBuffer(data))),
      takePicture: (store) =>
        callbacks.post(() => this.emit('picture', { view: this.board.cameras.view('front'), store })),
      onCommandAccepted: (command, line) => this.#recordCommand(command, line),
    };
    const target = { board: this.board, flight: () => this.#power.firmware.flight, world: context.world };
    this.#faultList = new FaultList(target, (impairments) => this.#impair(impairments));
    this.#power = new PowerCycle(this.board);
    this.#udpLink = this.#newUdpLink();
    this.#crashBlame = new CrashBlame(this.board, this.#faultList, context.disturbance);
    this.initialConfig = parts.config.entries();
    this.io = createDroneIo(this.board, () => this.#power, {
      faults: this.#faultList,
      shell: new ShellAccess(this.board, {
        power: () => this.#power,
        batch: (work) => callbacks.batch(work),
        tap: (input) => context.tap?.({ kind: 'shell', drone: number, input }),
      }),
      pairing: new Pairing(this.board),
      randomStream: (purpose) => seededRandom(context.seed, `drone ${number} ${purpose}`),
    });
  }

  /** A snapshot of the drone's true state, which may differ from what its sensors report. */
  get state(): DroneState {
    return stateOf(this.board, this.#power, this.#sendsVideo);
  }

  /** What the client did that a real drone would ignore, refuse or merely tolerate, in order of first appearance. */
  get findings(): Finding[] {
    return this.board.journal.findings.map((finding) => ({ ...finding }));
  }

  /** The last 1000 accepted commands, oldest first. Repeats of a command are merged into one entry. */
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

  /** Delivers a datagram to one of the drone's own ports, such as 5556. */
  receive(port: number, data: string | Uint8Array, from: Peer = LOCAL_CLIENT): void {
    if (typeof port !== 'number' || !(typeof data === 'string' || ArrayBuffer.isView(data))) {
      throw new UsageError("That is no datagram. Give a port's number, such as 5556, and then a string or bytes.");
    }
    const text = typeof data === 'string' ? data : asBuffer(data).toString('latin1');
    this.#context.tap?.({ kind: 'datagram', drone: this.number, port, text, from });
    if (port === PORTS.navdata) this.#traffic.wakeUpsSent++;
    this.emit('heard', from);
    this.#context.callbacks.batch(() => {
      this.#power.clientChecker.onClientSent(port, text, from);
      const number = port === PORTS.at ? ++this.#commandDatagramsSent : 0;
      this.#udpLink.receive(port, text, (arrived) => {
        if (!this.#power.isFirmwareRunning) return;
        if (!this.io.pairing.admits(from)) return this.io.pairing.reportDropped(from);
        this.#acceptedLines = [];
        this.#power.firmware.receive(port, arrived, from);
        if (port !== PORTS.at) return;
        const age = this.#commandDatagramsSent - number;
        this.#context.tap?.({
          kind: 'arrival',
          drone: this.number,
          age,
          fates: fatesOf(text, arrived, this.#acceptedLines),
        });
      });
    });
  }

  /**
   * Applies an action at once. An invalid action, or one that this model does not support, throws and changes nothing.
   */
  apply(action: Action): Applied {
    const id = this.#context.callbacks.batch(() => {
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
      throw new UsageError(`The time-out cannot be ${formatInline(timeoutMs)}. Give timeoutMs a number, 0 or more.`);
    }
    // Capture the stack now, so that a later failure points at the caller.
    const { stack = '' } = new Error();
    return this.#observers.waitFor(read, { timeoutMs, signal }, (seen, timedOut) => {
      const what = timedOut ? `Waited ${timeoutMs} ms` : 'The emulator was closed while waiting';
      const failure = new Error(
        [`${what} for ${formatInline(condition)}, but ${seen}.`, ...describeHistory(this)].join('\n'),
      );
      return Object.assign(failure, { stack: stack.replace(/.*/, () => String(failure)) });
    });
  }

  /** Returns an image file of what a camera sees at the time of the call. */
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
    return { state: this.state, configValue, traffic: this.#traffic, commands: [], events: [], findings: [] };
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

  /** @internal Only conditions use this. It never affects the flight, so a recording leaves it out. */
  noteReading(reading: NavdataReading): void {
    Object.assign(this.#traffic, reading);
  }

  /** @internal For how long the client has been sending orders to land, whether or not they arrived. */
  get askedToLandForMs(): number {
    return this.#power.clientChecker.askedToLandForMs;
  }

  /** @internal Throws as `apply` would, but changes nothing. */
  checkAction(action: Action): void {
    this.#faultList.check(action);
  }

  /** @internal Runs after each step of the physics. */
  tick(): void {
    if (!this.#faultList.isEmpty) this.#crashBlame.noteFaults();
    this.#faultList.tick();
    this.#udpLink.tick();
    this.#power.tick();
    this.#crashBlame.tick(this.#power);
  }

  /** @internal Runs after every drone has ticked, so that observers see a consistent world. */
  notifyObservers(): void {
    this.#observers.tick();
  }

  /** @internal Restarts the drone on a new airframe. Listeners and pending `waitFor` calls are kept. */
  reset(airframe: Airframe): void {
    const { powered, firmware } = this.#power;
    firmware.video.end();
    if (!powered) this.board.journal.report({ type: 'power', on: true });
    Object.assign(this.board, airframe, { impairments: noImpairments() });
    this.#power = new PowerCycle(this.board);
    this.board.wifi.reset();
    this.#faultList.clear();
    this.#udpLink = this.#newUdpLink();
    this.#crashBlame = new CrashBlame(this.board, this.#faultList, this.#context.disturbance);
    this.#history.clear();
    this.board.journal.clear();
    this.board.journal.report({ type: 'reset' });
  }

  /** @internal Starts the take-off of a simulation that starts in a hover. */
  takeOffUnasked(): void {
    this.#power.firmware.takeOffUnasked();
  }

  /** @internal Rejects the pending `waitFor` calls, since time will never advance again. */
  close(): void {
    this.#observers.close();
  }

  #newUdpLink(): UdpLink {
    const { clock, seed, callbacks } = this.#context;
    return new UdpLink({
      clock,
      seed,
      randomStreamPrefix: `radio ${this.number}`,
      faults: this.#faultList,
      toClient: (port, data, to) => {
        this.#power.clientChecker.onClientReceived(port, data);
        if (port === PORTS.navdata) {
          this.#traffic.packetsReceived++;
          this.#context.tap?.({ kind: 'packet', drone: this.number, port: to.port, data });
        }
        for (const each of destinationsOf(port, to)) {
          callbacks.post(() => this.emit('datagram', { port, data: asBuffer(data), to: each }));
        }
      },
    });
  }

  #impair(impairments: Impairments): void {
    this.board.impairments = impairments;
    this.board.media.hasUsbKey = impairments.usbKey !== undefined;
    impairAirframe(this.board.quadrotor, impairments);
    this.#power.updatePower();
    this.#context.applyWorldImpairments();
  }

  #recordCommand(command: AtCommand, line: string): void {
    this.#acceptedLines.push(line);
    this.#history.addCommand(command, this.board.clock.nowMs);
    // Otherwise a client that has not started yet would meet a scenario's demand to land.
    const isIgnored = this.#power.firmware.flight.awaitsTakeOffCommand && INTENTS.land(command);
    if (!isIgnored) this.#observers.noteCommand(command);
    this.#context.callbacks.post(() => this.emit('command', command));
  }

  #publish(event: DroneEvent): void {
    if (event.type === 'video') this.#sendsVideo = event.streaming;
    this.#context.tap?.({ kind: 'event', drone: this.number, event });
    this.#power.clientChecker.onEvent(event);
    this.#history.addEvent(event);
    this.#observers.noteEvent(event);
    this.#context.callbacks.post(() => {
      this.emit('event', event);
      // The compiler cannot see that each type is paired with its own event.
      (this as EventEmitter).emit(event.type, event);
    });
  }
}
