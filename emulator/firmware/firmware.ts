import type { AtCommand } from '../../protocol/at/commands.ts';
import { floatToBits } from '../../protocol/at/float.ts';
import { parseAnimationRequest, parseLedRequest, parseUserboxRequest } from '../../protocol/config/action-keys.ts';
import { STATE_MASKS } from '../../protocol/navdata/state.ts';
import type { FirmwarePort } from '../../protocol/ports.ts';
import { PORTS } from '../../protocol/ports.ts';
import { deliveryFor } from '../../protocol/wake-up.ts';
import { Animations } from './animations.ts';
import type { Board, Peer, Subscriber } from './board.ts';
import type { ClientChecker } from './client-checker.ts';
import { readCommands } from './command-reader.ts';
import { Configuration } from './config/configuration.ts';
import { applySettings } from './config/settings.ts';
import { type Detection, Detector } from './detection.ts';
import { Flight } from './flight.ts';
import { Lights } from './lights.ts';
import { Link } from './link.ts';
import type { FirmwareStatus } from './navdata/status.ts';
import { NavdataStream } from './navdata/stream.ts';
import { RoundelHover } from './roundel-hover.ts';
import { SensorAlarms } from './sensor-alarms.ts';
import { Sticks } from './sticks.ts';
import { UsbRecorder } from './usb-recorder.ts';
import { Userbox } from './userbox.ts';
import { LinkRate, liveKbitPerS, readBitrateSettings } from './video-bitrate.ts';
import { readVideoSettings, type VideoSettings } from './video-settings.ts';
import { VideoSubscription } from './video-subscription.ts';
import { WaypointFlight } from './waypoint-flight.ts';

/** These state bits are set in every packet of a healthy drone. */
const HEALTHY_BITS =
  STATE_MASKS.altitudeControl |
  STATE_MASKS.picVersionOk |
  STATE_MASKS.atcodecThread |
  STATE_MASKS.navdataThread |
  STATE_MASKS.videoThread |
  STATE_MASKS.acqThread;

const CLOCK_WRAP_MS = 2_048_000;

function subscriberOf(wakeUp: string, from: Peer): Subscriber {
  const delivery = deliveryFor(wakeUp);
  return delivery === 'unicast' ? from : { ...from, delivery };
}

/** The drone's onboard program, which connects the state machines of this folder. Each boot creates a new instance. */
export class Firmware implements FirmwareStatus {
  readonly link: Link;
  readonly flight: Flight;
  readonly navdata: NavdataStream;
  readonly lights: Lights;
  readonly video: VideoSubscription;
  readonly usbRecorder: UsbRecorder;
  readonly #board: Board;
  readonly #clientChecker: ClientChecker;
  readonly #configuration: Configuration;
  readonly #sticks: Sticks;
  readonly #userbox: Userbox;
  readonly #linkRate: LinkRate;
  readonly #detector: Detector;
  readonly #roundelHover: RoundelHover;
  readonly #waypointFlight: WaypointFlight;
  readonly #animations: Animations;
  readonly #sensorAlarms: SensorAlarms;
  readonly #bootedMs: number;
  #appliedRevision = -1;
  #visionEnabled = true;
  readonly #receivers: Record<FirmwarePort, (data: string, from: Peer) => void> = {
    [PORTS.at]: (data, from) => this.#receiveCommands(data, from),
    [PORTS.navdata]: (data, from) => this.link.wake(subscriberOf(data, from)),
    [PORTS.video]: (data, from) => {
      if (this.#board.profile.model === '1.0') this.video.wake(subscriberOf(data, from));
    },
  };

  constructor(board: Board, clientChecker: ClientChecker) {
    this.#board = board;
    this.#clientChecker = clientChecker;
    this.#bootedMs = board.clock.nowMs;
    this.link = new Link(board.clock, (event) => board.journal.report(event));
    this.#sticks = new Sticks(board);
    this.flight = new Flight(board, this.#sticks);
    this.navdata = new NavdataStream(board);
    this.lights = new Lights(board);
    this.video = new VideoSubscription(board);
    this.#detector = new Detector(board);
    this.#roundelHover = new RoundelHover(board, this.#detector);
    this.#waypointFlight = new WaypointFlight(board);
    this.#animations = new Animations(board);
    this.#sensorAlarms = new SensorAlarms(board);
    this.#userbox = new Userbox(board, this);
    this.usbRecorder = new UsbRecorder(board);
    this.#linkRate = new LinkRate(board);
    this.#configuration = new Configuration(board, clientChecker, (name, text) => this.#onConfigWrite(name, text));
    this.link.onLost = () => this.#onLinkLost();
  }

  get stateWord(): number {
    const vision = this.#visionEnabled && this.navdata.mode !== 'bootstrap' ? STATE_MASKS.vision : 0;
    const camera = this.#board.profile.reportsCameraReady && this.#userbox.cameraReady ? STATE_MASKS.cameraReady : 0;
    const parts = this.link.stateBits | this.flight.stateBits | this.navdata.stateBits | this.#configuration.stateBits;
    const { usbKey, setBits, clearBits } = this.#board.impairments;
    const word =
      HEALTHY_BITS | vision | camera | parts | this.#sensorAlarms.stateBits | (usbKey ? STATE_MASKS.usbReady : 0);
    return ((word & ~clearBits) | setBits) >>> 0;
  }

  get controlState(): number {
    return this.#sensorAlarms.adjustControlState(this.flight.controlState(this.link.state));
  }

  get uptimeMs(): number {
    return this.#board.clock.nowMs - this.#bootedMs;
  }

  get clockMs(): number {
    return this.#clockShiftedBy(this.#board.impairments.clockOffsetsMs.navdata);
  }

  get videoClockMs(): number {
    return this.#clockShiftedBy(this.#board.impairments.clockOffsetsMs.video);
  }

  get videoSettings(): VideoSettings {
    const state = { linkKbitPerS: this.#linkRate.kbitPerS, recordsToUsb: this.usbRecorder.takesRecordings };
    return readVideoSettings(this.#board.config, state);
  }

  get liveKbitPerS(): number {
    return liveKbitPerS(readBitrateSettings(this.#board.config, this.#linkRate.kbitPerS));
  }

  get usb(): FirmwareStatus['usb'] {
    return this.usbRecorder.status;
  }

  get frameNumber(): number {
    return Math.floor((this.uptimeMs * this.#board.profile.framesPerS) / 1000);
  }

  get commandSequence(): number {
    return this.link.lastSequence;
  }

  get unacknowledgedKey(): string | undefined {
    return this.#configuration.unacknowledgedKey;
  }

  get detections(): readonly Detection[] {
    return this.#detector.detections;
  }

  get gps(): FirmwareStatus['gps'] {
    const { impairments, location } = this.#board;
    return impairments.gpsUnplugged ? undefined : { origin: location, hasArrived: this.#waypointFlight.hasArrived };
  }

  receive(port: number, data: string, from: Peer): void {
    this.#receivers[port as FirmwarePort]?.(data, from);
  }

  /** Runs after each step of the physics. */
  tick(): void {
    const wasConnected = this.link.state === 'connected';
    this.link.tick();
    if (wasConnected && this.link.state !== 'connected') this.#sticks.release();
    this.#applyConfigChanges();
    this.#configuration.writeChecker.tick();
    this.#sticks.tick(this.#waypointFlight.tick());
    this.#sensorAlarms.tick();
    this.flight.tick();
    this.#roundelHover.tick(this.#detector.tick(this.uptimeMs));
    this.#userbox.tick();
    this.usbRecorder.tick(this.#userbox.started);
    this.#linkRate.tick(this.uptimeMs);
    this.video.tick(this.link.state === 'connected' || this.link.state === 'watchdog');
    this.navdata.tick(this.link.subscriber, this);
  }

  /** Takes off with no command, and with the hull and the limits that are configured. */
  takeOffUnasked(): void {
    applySettings(this.#board);
    this.flight.takeOffUnasked();
  }

  /** Handles a loss of power: the motors stop, and only what is stored in flash memory is kept. */
  halt(): void {
    this.flight.saveFlyingTime();
    this.video.end();
    this.usbRecorder.lose();
    this.#sticks.release();
    this.#board.quadrotor.autopilot.cutMotors();
    this.#board.config.restart();
  }

  /** The navdata clock wraps after 2048 s, so a fault that sets a clock back past zero gives a time just below that. */
  #clockShiftedBy(offsetMs: number): number {
    const timeMs = this.uptimeMs + offsetMs;
    return timeMs < 0 ? (timeMs % CLOCK_WRAP_MS) + CLOCK_WRAP_MS : timeMs;
  }

  #receiveCommands(datagram: string, from: Peer): void {
    readCommands(datagram, this.#board.profile, {
      acceptSequence: (sequence, name) => {
        if (!this.link.accept(sequence, from)) return false;
        if (name === 'COMWDG' || !this.#board.profile.needsComwdg) this.link.clearWatchdogBit();
        return true;
      },
      onCommand: (command, line) => {
        this.#board.onCommandAccepted(command, line);
        this.#execute(command);
      },
    });
  }

  #onLinkLost(): void {
    this.#animations.abandon();
    this.#configuration.setIds(undefined);
    if (!this.#board.profile.forgetsLostClient) return;
    this.#board.config.restart();
    this.navdata.restart();
  }

  #applyConfigChanges(): void {
    if (this.#board.config.revision === this.#appliedRevision) return;
    this.#appliedRevision = this.#board.config.revision;
    applySettings(this.#board);
    this.#visionEnabled = this.#board.config.flag('general:vision_enable');
    this.navdata.reconfigure();
    this.video.reconfigure();
    this.#detector.reconfigure();
    this.#roundelHover.reconfigure();
    this.#waypointFlight.reconfigure();
  }

  #execute(command: AtCommand): void {
    switch (command.name) {
      case 'REF':
        this.flight.handleRef(command.bits, this.#clientChecker);
        break;
      case 'PCMD':
      case 'PCMD_MAG':
        this.#sticks.move(command);
        if (this.#sticks.isNotANumber && this.flight.airborne) this.flight.latch('cutout');
        break;
      case 'FTRIM':
        this.flight.flatTrim();
        break;
      case 'CALIB':
        this.flight.calibrate(command.device);
        break;
      case 'CONFIG':
        this.#configuration.write(command);
        break;
      case 'CONFIG_IDS':
        this.#configuration.setIds(command);
        break;
      case 'CTRL':
        this.#configuration.handleCtrl(command);
        break;
      case 'LED': {
        const { id, frequencyHz, durationS } = command;
        this.#configuration.writeDirectly('leds:leds_anim', `${id},${floatToBits(frequencyHz)},${durationS}`);
        break;
      }
      case 'ANIM':
        this.#configuration.writeDirectly('control:flight_anim', `${command.id},${command.durationMs}`);
        break;
      case 'ZAP':
        this.#configuration.writeDirectly('video:video_channel', String(command.channel));
        break;
      case 'CAD':
        this.#configuration.writeDirectly('detect:detect_type', String(command.detectType));
        break;
      case 'COMWDG':
        // The watchdog was dealt with when the command was accepted.
        break;
    }
    this.#configuration.checkAck();
  }

  /** Runs the side effects of a configuration write. They happen at every write, even if the value is unchanged. */
  #onConfigWrite(name: string, text: string): void {
    switch (name) {
      case 'general:navdata_demo':
      case 'general:navdata_options':
        this.navdata.leaveBootstrap();
        break;
      case 'leds:leds_anim': {
        const request = parseLedRequest(text);
        if (request) this.lights.play(request);
        break;
      }
      case 'control:flight_anim': {
        const request = parseAnimationRequest(text);
        if (request) this.#animations.play(request);
        break;
      }
      case 'userbox:userbox_cmd': {
        const request = parseUserboxRequest(text);
        if (request) this.#userbox.execute(request);
        break;
      }
      case 'video:video_on_usb':
        this.usbRecorder.onVideoOnUsbWritten();
        break;
      case 'detect:detect_type':
        for (const key of this.#detector.clearSelections()) this.#configuration.writeChecker.onSelectionCleared(key);
    }
  }
}
