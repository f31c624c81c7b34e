import type { Sticks as StickPositions } from '../../physics/autopilot.ts';
import { clampAbs, RAD_PER_DEG, STEP_MS, STEP_S, wrapAngle } from '../../physics/maths.ts';
import type { Mode } from '../../physics/modes.ts';
import { GRAVITY_MPS2 } from '../../physics/parameters.ts';
import { parseWaypoint, type Waypoint } from '../../protocol/config/action-keys.ts';
import { offsetOf } from '../../scenarios/world-model/location.ts';
import type { Board } from './board.ts';

// No log of a real waypoint flight was found, so every figure here is assumed.
/** The speed for a waypoint that names none. It is the default of the ROS driver. */
const DEFAULT_SPEED_MPS = 0.5;
/** The wanted speed is this much of the distance that is left, so that the drone slows down as it arrives. */
const APPROACH_PER_S = 0.3;
const SPEED_GAIN_PER_S = 1.2;
/** The integral takes up drag and wind. */
const SPEED_INTEGRAL_PER_S2 = 0.5;
const CLIMB_GAIN_PER_S = 0.8;
const TURN_GAIN_PER_S = 1;

const GUIDED_MODES: readonly Mode[] = ['holding', 'steering', 'braking'];

/** Converts a wanted value to a stick. A limit of 0 leaves the stick with nothing to ask for. */
const shareOf = (wanted: number, limit: number): number => (limit > 0 ? clampAbs(wanted / limit, 1) : 0);

/**
 * Flies to the place in `control:flying_camera_mode` while `control:flying_camera_enable` is TRUE, and then stays over
 * it. It knows only what the GPS receiver and the compass say, so their errors move the drone.
 */
export class WaypointFlight {
  hasArrived = false;
  readonly #board: Board;
  /** The text of the key while it is in effect. */
  #written = '';
  #target: (Waypoint & { northM: number; eastM: number }) | undefined;
  #hasStarted = false;
  #nearMs = 0;
  readonly #integralMps2 = { north: 0, east: 0 };

  constructor(board: Board) {
    this.#board = board;
  }

  /** Call this after the configuration has changed. */
  reconfigure(): void {
    const { config, location } = this.#board;
    const written = config.flag('control:flying_camera_enable') ? config.text('control:flying_camera_mode') : '';
    if (written === this.#written) return;
    this.#written = written;
    const waypoint = parseWaypoint(written);
    this.#target = waypoint && { ...waypoint, ...offsetOf(waypoint, location) };
    this.hasArrived = this.#hasStarted = false;
    this.#nearMs = 0;
  }

  /** Returns the sticks that lead to the waypoint, or undefined if the drone is not to fly there now. */
  tick(): StickPositions | undefined {
    const target = this.#target;
    if (!target) return undefined;
    const { autopilot, sensors, estimate } = this.#board.quadrotor;
    if (!GUIDED_MODES.includes(autopilot.mode) || !this.#checkFix()) {
      this.#integralMps2.north = this.#integralMps2.east = 0;
      return undefined;
    }
    const northM = target.northM - sensors.gps.positionM.x;
    const eastM = target.eastM - sensors.gps.positionM.y;
    const upM = (target.altitudeM ?? estimate.altitudeM) - estimate.altitudeM;
    this.#trackProgress(target, Math.hypot(northM, eastM, upM));

    const { yawRad } = estimate.attitude;
    const turnRad = target.headingDeg === undefined ? 0 : wrapAngle(target.headingDeg * RAD_PER_DEG - yawRad);
    const { tiltRad, climbMps, yawRadPerS } = autopilot.limits;
    const [northRad, eastRad] = this.#tiltTowards(northM, eastM, target.speedMps || DEFAULT_SPEED_MPS);
    return {
      steer: true,
      roll: shareOf(eastRad * Math.cos(yawRad) - northRad * Math.sin(yawRad), tiltRad),
      pitch: -shareOf(northRad * Math.cos(yawRad) + eastRad * Math.sin(yawRad), tiltRad),
      gaz: shareOf(CLIMB_GAIN_PER_S * upM, climbMps),
      yaw: shareOf(TURN_GAIN_PER_S * turnRad, yawRadPerS),
    };
  }

  /** Returns the tilt to the north and to the east. */
  #tiltTowards(northM: number, eastM: number, speedMps: number): [number, number] {
    const { autopilot, sensors } = this.#board.quadrotor;
    const perS = Math.min(APPROACH_PER_S, speedMps / Math.hypot(northM, eastM));
    const tiltFor = (axis: 'north' | 'east', errorMps: number): number => {
      const integral = this.#integralMps2[axis] + SPEED_INTEGRAL_PER_S2 * errorMps * STEP_S;
      this.#integralMps2[axis] = clampAbs(integral, GRAVITY_MPS2 * autopilot.limits.tiltRad);
      return (SPEED_GAIN_PER_S * errorMps + this.#integralMps2[axis]) / GRAVITY_MPS2;
    };
    const { velocityMps } = sensors.gps;
    return [tiltFor('north', perS * northM - velocityMps.x), tiltFor('east', perS * eastM - velocityMps.y)];
  }

  #checkFix(): boolean {
    const { impairments, quadrotor, journal } = this.#board;
    if (!impairments.gpsUnplugged && quadrotor.sensors.gps.hasFix) return true;
    const reason = impairments.gpsUnplugged ? 'no GPS receiver is plugged in' : 'the GPS receiver has no fix';
    // A fix that is lost on the way is not the client's mistake.
    if (!this.#hasStarted) journal.addFinding('waypoint-not-flown', `The drone hovered, because ${reason}.`, reason);
    return false;
  }

  #trackProgress({ altitudeM = 0 }: Waypoint, distanceM: number): void {
    const { config, journal, quadrotor } = this.#board;
    if (!this.#hasStarted) {
      this.#hasStarted = true;
      journal.report({ type: 'waypoint', arrived: false, distanceM });
      const { ceilingM } = quadrotor.autopilot.limits;
      if (altitudeM > ceilingM) {
        const cause = `The waypoint is ${altitudeM} m high, but control:altitude_max stops the drone at ${ceilingM} m.`;
        journal.addFinding('waypoint-not-flown', cause, 'ceiling');
      }
    }
    if (this.hasArrived) return;
    this.#nearMs = distanceM <= config.number('flightplan:default_validation_radius') ? this.#nearMs + STEP_MS : 0;
    this.hasArrived = this.#nearMs > config.number('flightplan:default_validation_time') * 1000;
    if (this.hasArrived) journal.report({ type: 'waypoint', arrived: true, distanceM });
  }
}
