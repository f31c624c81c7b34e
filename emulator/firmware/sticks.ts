import type { Sticks as StickPositions } from '../../physics/autopilot.ts';
import { clampAbs } from '../../physics/maths.ts';
import { type AtCommand, PCMD_FLAGS } from '../../protocol/at/commands.ts';
import { floatToBits, isPlainInteger } from '../../protocol/at/float.ts';
import type { Board } from './board.ts';

const COMBINED_YAW_LEVEL = 1 << 1;
const AXES = ['roll', 'pitch', 'gaz', 'yaw'] as const;
const UNTILTED_AXES = ['gaz', 'yaw'] as const;
const KNOWN_FLAGS = PCMD_FLAGS.steer | PCMD_FLAGS.combinedYaw | PCMD_FLAGS.absolute;

/**
 * Turns progressive commands (PCMD and PCMD_MAG) into the autopilot's stick inputs. Each command stays in effect until
 * the next one, or until the watchdog trips.
 */
export class Sticks {
  /** Whether combined yaw is active, in which the roll stick also turns the drone. */
  combinedYaw = false;
  /** Whether the last command had a NaN where it is used. That cuts the motors (felixge/node-ar-drone, report 62). */
  isNotANumber = false;
  readonly #board: Board;
  /** What the client asks for. Under absolute control, the tilt is in the pilot's frame. */
  readonly #asked: StickPositions = { steer: false, roll: 0, pitch: 0, gaz: 0, yaw: 0 };
  /** The pilot's compass heading, under absolute control. */
  #pilotHeadingRad: number | undefined;
  #guidance: StickPositions | undefined;

  constructor(board: Board) {
    this.#board = board;
  }

  move(command: AtCommand<'PCMD' | 'PCMD_MAG'>): void {
    const sticks = this.#asked;
    if (command.flags & ~KNOWN_FLAGS) {
      this.#board.journal.addFinding('reserved-bits', `The ${command.name} flags were ${command.flags}.`, 'PCMD');
    }
    sticks.steer = (command.flags & PCMD_FLAGS.steer) !== 0;
    // The guide says that all arguments are ignored without this flag, but cvdrone climbs and turns real drones without
    // it.
    for (const axis of AXES) sticks[axis] = this.#sanitise(axis, command[axis]);
    this.isNotANumber = (sticks.steer ? AXES : UNTILTED_AXES).some((axis) => Number.isNaN(command[axis]));
    if (!sticks.steer && (sticks.roll !== 0 || sticks.pitch !== 0)) {
      this.#board.journal.addFinding(
        'tilt-without-flag',
        `${command.name} asked for a tilt with flags ${command.flags}.`,
      );
    }

    this.combinedYaw = sticks.steer && (command.flags & PCMD_FLAGS.combinedYaw) !== 0 && this.#allowsCombinedYaw();
    // The guide says only that the roll stick then gives both roll and yaw. We assume equal shares.
    if (this.combinedYaw) sticks.yaw = clampAbs(sticks.yaw + sticks.roll, 1);

    this.#pilotHeadingRad = command.flags & PCMD_FLAGS.absolute ? this.#headingOf(command) : undefined;
    this.#apply();
  }

  release(): void {
    this.move({ name: 'PCMD', sequence: 0, flags: 0, roll: 0, pitch: 0, gaz: 0, yaw: 0 });
  }

  /** `guidance` is what a waypoint asks for. We assume that it gives way to any stick that the client moves. */
  tick(guidance: StickPositions | undefined): void {
    const varies = guidance || this.#guidance || this.#pilotHeadingRad !== undefined;
    this.#guidance = guidance;
    if (varies) this.#apply();
  }

  #apply(): void {
    const { autopilot, estimate } = this.#board.quadrotor;
    const isGuided = this.#guidance && AXES.every((axis) => this.#asked[axis] === 0);
    Object.assign(autopilot.sticks, isGuided ? this.#guidance : this.#asked);
    if (isGuided || this.#pilotHeadingRad === undefined) return;
    // An absolute tilt keeps pointing the same way while the drone turns.
    const { roll, pitch } = this.#asked;
    const turnRad = this.#pilotHeadingRad - estimate.attitude.yawRad;
    autopilot.sticks.roll = roll * Math.cos(turnRad) - pitch * Math.sin(turnRad);
    autopilot.sticks.pitch = pitch * Math.cos(turnRad) + roll * Math.sin(turnRad);
  }

  #allowsCombinedYaw(): boolean {
    if (this.#board.config.number('control:control_level') & COMBINED_YAW_LEVEL) return true;
    this.#board.journal.addFinding(
      'combined-yaw-off',
      'PCMD flag bit 1 was set, but bit 1 of control:control_level is not.',
    );
    return false;
  }

  #headingOf(command: AtCommand<'PCMD' | 'PCMD_MAG'>): number | undefined {
    const refuse = (reason: string): undefined => {
      this.#board.journal.addFinding('absolute-control-refused', `Flag bit 2 was set, but ${reason}.`, reason);
    };
    if (!this.#board.profile.hasMagnetometer) return refuse('this drone has no magnetometer');
    if (command.name === 'PCMD') return refuse('PCMD carries no heading');
    if (command.headingAccuracyDeg < 0) return refuse('a negative accuracy marks the heading as invalid');
    return this.#sanitise('heading', command.heading) * Math.PI;
  }

  #sanitise(axis: string, value: number): number {
    const { journal } = this.#board;
    if (value === 0) return 0;
    if (isPlainInteger(value)) {
      const meaning = Number.isNaN(value) ? 'NaN and cuts the motors in flight' : '0';
      journal.addFinding('integer-float', `The ${axis} argument was ${floatToBits(value)}, which reads as ${meaning}.`);
      return 0;
    }
    if (Number.isNaN(value)) {
      journal.addFinding('stick-not-a-number', `The ${axis} argument was NaN.`);
      return 0;
    }
    if (Math.abs(value) <= 1) return value;
    const taken = Math.sign(value);
    journal.addFinding(
      'stick-out-of-range',
      `The ${axis} argument was ${value.toPrecision(3)}, and was taken as ${taken}.`,
    );
    return taken;
  }
}
