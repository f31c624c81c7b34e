import { STEP_S } from '../../physics/maths.ts';
import { controlState, STATE_MASKS } from '../../protocol/navdata/state.ts';
import type { Board } from './board.ts';

// The SDK names these bits and minor states, but not what raises them. Every threshold here is assumed.
/**
 * The wind alarm's thresholds. At the factory's outdoor tilt limit, the drone can hold its place in a slightly stronger
 * wind.
 */
const WIND_MPS = { rises: 5, falls: 4 };
/**
 * The compass alarm's thresholds: the error of the horizontal field divided by its strength. 0.25 is a heading error of
 * 14°.
 */
const COMPASS_ERROR_RATIO = { rises: 0.25, falls: 0.1 };

/** Maps each control state to its variant for a lost altitude estimate (SDK control_states.h). */
const WITHOUT_ALTITUDE = new Map([
  [controlState('flying', 0), controlState('flying', 1)],
  [controlState('flying', 4), controlState('flying', 1)],
  [controlState('flying', 5), controlState('flying', 1)],
  [controlState('hovering', 0), controlState('hovering', 6)],
  [controlState('hovering', 1), controlState('hovering', 2)],
  [controlState('hovering', 8), controlState('hovering', 9)],
  [controlState('hovering', 11), controlState('hovering', 9)],
  [controlState('goToFix', 0), controlState('goToFix', 1)],
]);
const WITHOUT_VISION = new Map([0, 4].map((minor) => [controlState('flying', minor), controlState('flying', 6)]));

/** A debounced flag: it changes only after its input has stayed at the new value for a set time. */
class Alarm {
  raised = false;
  readonly #risesAfterS: number;
  readonly #fallsAfterS: number;
  #pendingS = 0;

  constructor({ risesAfterS, fallsAfterS }: { risesAfterS: number; fallsAfterS: number }) {
    this.#risesAfterS = risesAfterS;
    this.#fallsAfterS = fallsAfterS;
  }

  tick(bad: boolean): void {
    this.#pendingS = bad === this.raised ? 0 : this.#pendingS + STEP_S;
    if (this.#pendingS < (bad ? this.#risesAfterS : this.#fallsAfterS)) return;
    this.raised = bad;
    this.#pendingS = 0;
  }

  tickWithHysteresis(value: number, { rises, falls }: { rises: number; falls: number }): void {
    this.tick(value > (this.raised ? falls : rises));
  }
}

/** Raises the navdata warnings for failed sensors and strong wind. */
export class SensorAlarms {
  readonly #board: Board;
  readonly #sonarSilent = new Alarm({ risesAfterS: 0.5, fallsAfterS: 0.5 });
  readonly #windy = new Alarm({ risesAfterS: 1, fallsAfterS: 2 });
  readonly #compassError = new Alarm({ risesAfterS: 1, fallsAfterS: 1 });
  /** The altitude and vision alarms wait longer than a flip takes, so that a flip does not raise them. */
  readonly #altitudeLost = new Alarm({ risesAfterS: 1, fallsAfterS: 0.25 });
  readonly #visionLost = new Alarm({ risesAfterS: 1, fallsAfterS: 0.25 });
  #configRevision = -1;

  constructor(board: Board) {
    this.#board = board;
  }

  get stateBits(): number {
    return (
      (this.#sonarSilent.raised ? STATE_MASKS.ultrasoundDeaf : 0) |
      (this.#windy.raised ? STATE_MASKS.tooMuchWind : 0) |
      (this.#compassError.raised ? STATE_MASKS.magnetoNeedsCalib : 0)
    );
  }

  /** Returns the control state, with its minor state changed if the altitude estimate or optical flow is lost. */
  adjustControlState(state: number): number {
    // With the `late-control-states` quirk, take-off has the same number as braking and must not be mapped like it.
    if (this.#board.quadrotor.autopilot.mode === 'spinningUp') return state;
    if (this.#altitudeLost.raised) return WITHOUT_ALTITUDE.get(state) ?? state;
    return this.#visionLost.raised ? (WITHOUT_VISION.get(state) ?? state) : state;
  }

  tick(): void {
    const { config, profile, quadrotor } = this.#board;
    const { sensors, estimate, autopilot } = quadrotor;
    if (config.revision !== this.#configRevision) {
      this.#configRevision = config.revision;
      // `control:outdoor` enables the wind estimator of a 2.0 (developer guide, under CONTROL:outdoor).
      estimate.wind.enabled = profile.model === '2.0' && config.flag('control:outdoor');
    }
    estimate.compass.calibrating = autopilot.mode === 'calibrating';

    this.#sonarSilent.tick(!sensors.responding.sonar);
    this.#windy.tickWithHysteresis(estimate.wind.speedMps, WIND_MPS);
    if (profile.hasMagnetometer) {
      this.#compassError.tickWithHysteresis(
        sensors.responding.magnetometer ? estimate.compass.fieldErrorRatio : 1,
        COMPASS_ERROR_RATIO,
      );
    }
    this.#altitudeLost.tick(estimate.height.inertialOnly);
    this.#visionLost.tick(!sensors.flowTracks);
  }
}
