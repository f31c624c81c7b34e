import { clampAbs } from '../../physics/maths.ts';
import { type AtCommand, PCMD_FLAGS } from '../../protocol/at/commands.ts';
import { floatToBits } from '../../protocol/at/float.ts';
import type { Board } from './board.ts';

/**
 * Floats are sent as their bit patterns. No intended float has a pattern this close to zero, so such an argument is a
 * plain integer sent by mistake.
 */
const MAX_MISTAKEN_INTEGER = 1000;
const COMBINED_YAW_LEVEL = 1 << 1;
const KNOWN_FLAGS = PCMD_FLAGS.steer | PCMD_FLAGS.combinedYaw | PCMD_FLAGS.absolute;

/**
 * Turns progressive commands (PCMD and PCMD_MAG) into the autopilot's stick inputs. Each command stays in effect until
 * the next one, or until the watchdog trips.
 */
export class Sticks {
  /** Whether combined yaw is active, in which the roll stick also turns the drone. */
  combinedYaw = false;
  readonly #board: Board;
  /** Under absolute control, this holds the requested tilt in the pilot's frame, and the pilot's compass heading. */
  #absolute: { roll: number; pitch: number; headingRad: number } | undefined;

  constructor(board: Board) {
    this.#board = board;
  }

  move(command: AtCommand<'PCMD' | 'PCMD_MAG'>): void {
    const { sticks } = this.#board.quadrotor.autopilot;
    if (command.flags & ~KNOWN_FLAGS) {
      this.#board.journal.addFinding('reserved-bits', `The ${command.name} flags were ${command.flags}.`, 'PCMD');
    }
    sticks.steer = (command.flags & PCMD_FLAGS.steer) !== 0;
    // The guide says that all arguments are ignored without this flag, but cvdrone climbs and turns real drones without
    // it.
    for (const axis of ['roll', 'pitch', 'gaz', 'yaw'] as const) sticks[axis] = this.#sanitise(axis, command[axis]);
    if (!sticks.steer && (sticks.roll !== 0 || sticks.pitch !== 0)) {
      this.#board.journal.addFinding(
        'tilt-without-flag',
        `${command.name} asked for a tilt with flags ${command.flags}.`,
      );
    }

    this.combinedYaw = sticks.steer && (command.flags & PCMD_FLAGS.combinedYaw) !== 0 && this.#allowsCombinedYaw();
    // The guide says only that the roll stick then gives both roll and yaw. We assume equal shares.
    if (this.combinedYaw) sticks.yaw = clampAbs(sticks.yaw + sticks.roll, 1);

    const headingRad = command.flags & PCMD_FLAGS.absolute ? this.#headingOf(command) : undefined;
    this.#absolute = headingRad === undefined ? undefined : { roll: sticks.roll, pitch: sticks.pitch, headingRad };
    this.tick();
  }

  release(): void {
    this.move({ name: 'PCMD', sequence: 0, flags: 0, roll: 0, pitch: 0, gaz: 0, yaw: 0 });
  }

  /** Keeps an absolute tilt pointing the same way while the drone turns. */
  tick(): void {
    if (!this.#absolute) return;
    const { autopilot, estimate } = this.#board.quadrotor;
    const { roll, pitch, headingRad } = this.#absolute;
    const turnRad = headingRad - estimate.attitude.yawRad;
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
    const bits = floatToBits(value);
    if (Math.abs(bits) <= MAX_MISTAKEN_INTEGER) {
      journal.addFinding('integer-float', `The ${axis} argument was ${bits}, and was taken as 0.`);
      return 0;
    }
    if (Math.abs(value) <= 1) return value;
    const taken = Number.isNaN(value) ? 0 : Math.sign(value);
    journal.addFinding(
      'stick-out-of-range',
      `The ${axis} argument was ${value.toPrecision(3)}, and was taken as ${taken}.`,
    );
    return taken;
  }
}
