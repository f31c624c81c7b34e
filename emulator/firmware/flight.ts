import { RAD_PER_DEG, STEP_MS, uprightness } from '../../physics/maths.ts';
import type { Mode } from '../../physics/modes.ts';
import { REF_BITS } from '../../protocol/at/commands.ts';
import { type ControlStateName, controlState, STATE_MASKS } from '../../protocol/navdata/state.ts';
import type { EmergencyCause, FlightState, LinkState } from '../../scenarios/vocabulary/state.ts';
import type { Board } from './board.ts';
import type { ClientChecker } from './client-checker.ts';
import { HoverStart } from './hover-start.ts';
import { WATCHDOG_MS } from './link.ts';
import type { Sticks } from './sticks.ts';

/** The public flight state and the navdata control state (SDK control_states.h) for each autopilot mode. */
const MODES: Record<Mode, { flight: FlightState; major: ControlStateName; minor: number }> = {
  off: { flight: 'landed', major: 'landed', minor: 0 },
  spinningUp: { flight: 'takingOff', major: 'takeOff', minor: 0 },
  climbing: { flight: 'takingOff', major: 'takeOff', minor: 1 },
  steering: { flight: 'flying', major: 'flying', minor: 0 },
  braking: { flight: 'flying', major: 'goToFix', minor: 0 },
  holding: { flight: 'hovering', major: 'hovering', minor: 0 },
  calibrating: { flight: 'hovering', major: 'hovering', minor: 12 },
  performing: { flight: 'flying', major: 'flying', minor: 0 },
  landing: { flight: 'landing', major: 'landing', minor: 0 },
};
const COMBINED_YAW_MINOR = 4;
const REVERSING_MINOR = 5;
const HOVER_MINORS = { turning: 1, linkLost: 8, watchdog: 11 } as const;

const KNOWN_REF_BITS = REF_BITS.fixed | REF_BITS.fly | REF_BITS.emergency;

const CAUSE_BITS: Record<EmergencyCause, number> = {
  user: STATE_MASKS.userEmergency,
  tilt: STATE_MASKS.anglesOutOfRange,
  cutout: STATE_MASKS.cutout,
  motor: STATE_MASKS.motorProblem,
  battery: STATE_MASKS.vbatLow,
};

// Take-off is refused below this level. Logs show the warning bit clear at 23 % and set at 15 %. One user saw take-off
// refused near 20 %, while one log takes off at 17 %. We follow the stricter report, because a client that copes with
// it is safe either way.
const LOW_BATTERY_PERCENT = 20;
/** The drone lands by itself at this level. The value is assumed: enough charge to descend from the default ceiling. */
const CRITICAL_BATTERY_PERCENT = 5;
const STEEPEST_TRIM_DEG = 3;
/** node-ar-drone sends FTRIM ten times, and the last copies may come after its take-off command. */
const TRIM_REPEATS_MS = 1000;
/** Nobody means to toggle the emergency this often. Pauses of the link alone can cause only 3 toggles in this time. */
const TOGGLE_BURST = { count: 4, withinMs: 3 * WATCHDOG_MS };

/** Decides whether the drone flies, from the bits of AT*REF, the latched emergency and the battery level. */
export class Flight {
  readonly #board: Board;
  readonly #sticks: Sticks;
  readonly #hoverStart: HoverStart;
  #emergency: EmergencyCause | undefined;
  #wantsToFly = false;
  #emergencyBitHeld = false;
  #lastRefMs = -Infinity;
  #toggleTimesMs: number[] = [];
  #lastTrimMs = -Infinity;
  #battery: 'fine' | 'low' | 'critical' = 'fine';
  #airborneMs = 0;
  #reportedState: FlightState = 'landed';

  constructor(board: Board, sticks: Sticks) {
    this.#board = board;
    this.#sticks = sticks;
    this.#hoverStart = new HoverStart(board);
  }

  get state(): FlightState {
    if (this.#emergency) return 'emergency';
    const { mode, manoeuvre } = this.#board.quadrotor.autopilot;
    return manoeuvre?.flips ? 'flipping' : MODES[mode].flight;
  }

  get emergency(): EmergencyCause | undefined {
    return this.#emergency;
  }

  /** True from the start of take-off until touch-down. */
  get airborne(): boolean {
    return this.#board.quadrotor.autopilot.mode !== 'off';
  }

  /** Whether the drone started in a hover, and still ignores commands to land. */
  get awaitsTakeOffCommand(): boolean {
    return this.#hoverStart.isWaiting;
  }

  /** Whether the drone is in the air and the client is in charge of it. */
  get flownByClient(): boolean {
    return this.airborne && !this.#hoverStart.isWaiting;
  }

  get stateBits(): number {
    return (
      (this.airborne ? STATE_MASKS.flying : 0) |
      (this.#wantsToFly ? STATE_MASKS.startFeedback : 0) |
      (this.#board.impairments.softwareFault ? STATE_MASKS.softwareFault : 0) |
      (this.#battery === 'fine' ? 0 : STATE_MASKS.vbatLow) |
      (this.#emergency ? STATE_MASKS.emergency | CAUSE_BITS[this.#emergency] : 0)
    );
  }

  controlState(link: LinkState): number {
    if (this.#emergency) return controlState('default', 0);
    const { mode, sticks, manoeuvre, reversing } = this.#board.quadrotor.autopilot;
    if (manoeuvre?.flips) return controlState('looping', manoeuvre.phase);
    if ((mode === 'braking' || mode === 'holding') && link !== 'connected') {
      return controlState('hovering', link === 'lost' ? HOVER_MINORS.linkLost : HOVER_MINORS.watchdog);
    }
    const { major, minor } = MODES[mode];
    if (mode === 'holding' && sticks.yaw !== 0) return controlState(major, HOVER_MINORS.turning);
    if (mode === 'steering' && reversing) return controlState(major, REVERSING_MINOR);
    if (mode === 'steering' && this.#sticks.combinedYaw) return controlState(major, COMBINED_YAW_MINOR);
    return controlState(
      major === 'takeOff' || major === 'landing' ? this.#board.profile.transitStates[major] : major,
      minor,
    );
  }

  /** Handles AT*REF. Bit 9 (fly) stays in effect until the next REF. Bit 8 toggles the emergency on its rising edge. */
  handleRef(bits: number, clientChecker: ClientChecker): void {
    const { clock, journal } = this.#board;
    if ((bits & REF_BITS.fixed) !== REF_BITS.fixed)
      journal.addFinding('ref-fixed-bits', `The REF argument was ${bits}.`);
    if (bits & ~KNOWN_REF_BITS) journal.addFinding('reserved-bits', `The REF argument was ${bits}.`, 'REF');

    // cvdrone and pyardrone send a single REF for each toggle and never clear the bit, so a pause between REFs counts
    // as clearing it.
    const wasHeld = this.#emergencyBitHeld && clock.clientMs - this.#lastRefMs < WATCHDOG_MS;
    this.#emergencyBitHeld = (bits & REF_BITS.emergency) !== 0;
    this.#lastRefMs = clock.clientMs;
    if (this.#emergencyBitHeld && !wasHeld) this.#toggleEmergency();

    const asksToFly = (bits & REF_BITS.fly) !== 0;
    this.#checkBattery();
    const isNewRequest = asksToFly && !this.#wantsToFly && clientChecker.consumeTakeOffRequest();
    if (isNewRequest && !this.#hoverStart.isWaiting) this.#reportRefusedTakeOff();
    this.#wantsToFly = asksToFly;
    this.#hoverStart.noteRef(asksToFly);
    this.#applyFlyRequest();
  }

  /** Takes off with no command, for a simulation that starts in a hover. */
  takeOffUnasked(): void {
    this.#hoverStart.begin();
    this.#board.quadrotor.autopilot.takeOff();
  }

  /** Cuts the motors and raises an emergency, which replaces any current one. */
  latch(cause: EmergencyCause): void {
    if (cause === this.#emergency) return;
    this.#emergency = cause;
    this.#board.quadrotor.autopilot.cutMotors();
    this.#board.journal.report({ type: 'emergency', cause });
  }

  /** Ends the emergency. If its cause is still there, the next tick or take-off raises it again. */
  unlatch(): void {
    this.#emergency = undefined;
  }

  flatTrim(): void {
    if (this.#hoverStart.wouldBeOnGround) return;
    const { clock, journal, quadrotor } = this.#board;
    if (this.airborne) {
      const isRepeat = clock.clientMs - this.#lastTrimMs < TRIM_REPEATS_MS;
      if (!isRepeat) journal.addFinding('trim-in-flight', `FTRIM came while the drone was ${this.state}.`);
      return;
    }
    this.#lastTrimMs = clock.clientMs;
    const slopeDeg = Math.acos(uprightness(quadrotor.attitude)) / RAD_PER_DEG;
    if (slopeDeg > STEEPEST_TRIM_DEG)
      journal.addFinding('trim-on-slope', `FTRIM came on a slope of ${slopeDeg.toFixed(1)} degrees.`);
    quadrotor.autopilot.flatTrim();
  }

  calibrate(device: number): void {
    const { journal, profile, quadrotor } = this.#board;
    if (device !== 0 || !profile.hasMagnetometer) {
      journal.addFinding('calibration-refused', `An AR.Drone ${profile.model} has no device ${device}.`, 'device');
    } else if (this.state === 'hovering' || this.state === 'flying') quadrotor.autopilot.calibrateCompass();
    else journal.addFinding('calibration-refused', `CALIB came in the flight state ${this.state}.`);
  }

  tick(): void {
    const cause = this.#emergency ? undefined : this.#detectEmergency();
    if (cause) this.latch(cause);
    this.#checkBattery();
    this.#applyFlyRequest();
    if (this.airborne) this.#airborneMs += STEP_MS;
    else if (this.#airborneMs >= 1000) this.saveFlyingTime();
  }

  /** Adds the whole seconds flown to the lifetime total in `general:flying_time`. */
  saveFlyingTime(): void {
    const { config } = this.#board;
    const seconds = Math.floor(this.#airborneMs / 1000);
    this.#airborneMs -= seconds * 1000;
    if (seconds > 0) config.set('general:flying_time', String(config.number('general:flying_time') + seconds));
  }

  /** Takes off or lands to match the last REF, if the drone's condition allows it, and reports any change of state. */
  #applyFlyRequest(): void {
    const { autopilot } = this.#board.quadrotor;
    const { softwareFault } = this.#board.impairments;
    const goingUpOrStaying = this.airborne && autopilot.mode !== 'landing';
    if (!goingUpOrStaying) this.#hoverStart.abandon();
    if (goingUpOrStaying) {
      const mayStayUp = this.#wantsToFly || this.#hoverStart.isWaiting;
      if (!mayStayUp || this.#battery === 'critical' || softwareFault) autopilot.land();
    } else if (this.#wantsToFly && !this.#emergency && this.#battery === 'fine' && !softwareFault) {
      // We assume that an earlier PCMD, such as the one that YADrone sends at start-up, does not interrupt a take-off.
      this.#sticks.release();
      autopilot.takeOff();
    }

    if (this.state === this.#reportedState) return;
    this.#reportedState = this.state;
    this.#board.journal.report({ type: 'flight', flight: this.state });
  }

  #reportRefusedTakeOff(): void {
    const { journal, quadrotor } = this.#board;
    if (this.#emergency) {
      journal.addFinding('takeoff-in-emergency', `Take-off was refused in an emergency (${this.#emergency}).`);
    } else if (this.#battery !== 'fine') {
      journal.addFinding('takeoff-low-battery', `Take-off was refused at ${quadrotor.battery.percent} %.`);
    } else if (this.#board.impairments.softwareFault) {
      journal.addFinding('takeoff-software-fault', 'Take-off was refused after a software fault.');
    }
  }

  #toggleEmergency(): void {
    const { clock, journal } = this.#board;
    const { count, withinMs } = TOGGLE_BURST;
    this.#toggleTimesMs = [...this.#toggleTimesMs, clock.clientMs].slice(-count);
    const burstMs = clock.clientMs - (this.#toggleTimesMs.at(-count) ?? -Infinity);
    if (burstMs < withinMs) {
      journal.addFinding('emergency-toggled', `REF bit 8 rose ${count} times in ${Math.round(burstMs)} ms.`);
    }
    if (!this.#emergency) this.latch('user');
    else if (this.#tiltedTooFar()) journal.addFinding('emergency-persists', 'The drone is still lying overturned.');
    else this.unlatch();
  }

  #detectEmergency(): EmergencyCause | undefined {
    const { battery, rotors, rotorStopped } = this.#board.quadrotor;
    if (this.airborne) {
      if (battery.flat) return 'battery';
      if (rotorStopped) return 'cutout';
      if (rotors.power.includes(0)) return 'motor';
    }
    return this.state !== 'flipping' && this.#tiltedTooFar() ? 'tilt' : undefined;
  }

  /**
   * The limit is 90 degrees. In a log of a drone tilted by hand, the state is normal at 89.8 degrees and emergency at
   * 90.4 (wiseman/ardrone-browser-3d).
   */
  #tiltedTooFar(): boolean {
    return uprightness(this.#board.quadrotor.estimate.attitude) < 0;
  }

  #checkBattery(): void {
    const { percent } = this.#board.quadrotor.battery;
    const level = percent <= CRITICAL_BATTERY_PERCENT ? 'critical' : percent < LOW_BATTERY_PERCENT ? 'low' : 'fine';
    if (level === this.#battery) return;
    this.#battery = level;
    if (level !== 'fine') this.#board.journal.report({ type: 'battery', level, percent });
  }
}
