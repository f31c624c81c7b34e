import { STEP_S } from '../../physics/maths.ts';
import { controlState, STATE_MASKS } from '../../protocol/navdata/state.ts';
import type { Board } from './board.ts';

// The SDK names these bits and minor states, but not what raises them. Every threshold here is assumed.
/** The factory's outdoor tilt limit holds the drone against a little more than this. */
const WIND_MPS = { rises: 5, falls: 4 };
/** The level field's error as a share of its strength: 0.25 is a heading that is 14° out. */
const COMPASS_MISFIT = { rises: 0.25, falls: 0.1 };

/** SDK control_states.h. */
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

/** Changes only once the case for a change has held for a while. */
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

  watch(value: number, { rises, falls }: { rises: number; falls: number }): void {
    this.tick(value > (this.raised ? falls : rises));
  }
}

/** What the firmware makes of its sensors' health and of the wind. */
export class SensorAlarms {
  readonly #board: Board;
  readonly #deaf = new Alarm({ risesAfterS: 0.5, fallsAfterS: 0.5 });
  readonly #windy = new Alarm({ risesAfterS: 1, fallsAfterS: 2 });
  readonly #compassAstray = new Alarm({ risesAfterS: 1, fallsAfterS: 1 });
  /** These two wait for longer than a flip takes. */
  readonly #altitudeLost = new Alarm({ risesAfterS: 1, fallsAfterS: 0.25 });
  readonly #visionLost = new Alarm({ risesAfterS: 1, fallsAfterS: 0.25 });
  #configRevision = -1;

  constructor(board: Board) {
    this.#board = board;
  }

  get stateBits(): number {
    return (
      (this.#deaf.raised ? STATE_MASKS.ultrasoundDeaf : 0) |
      (this.#windy.raised ? STATE_MASKS.tooMuchWind : 0) |
      (this.#compassAstray.raised ? STATE_MASKS.magnetoNeedsCalib : 0)
    );
  }

  /** The control state, with the minor state that a lost altitude or lost vision gives it. */
  qualify(state: number): number {
    // Some units number the take-off like the braking.
    if (this.#board.quadrotor.autopilot.mode === 'spinningUp') return state;
    if (this.#altitudeLost.raised) return WITHOUT_ALTITUDE.get(state) ?? state;
    return this.#visionLost.raised ? (WITHOUT_VISION.get(state) ?? state) : state;
  }

  tick(): void {
    const { config, profile, quadrotor } = this.#board;
    const { sensors, estimate, autopilot } = quadrotor;
    if (config.revision !== this.#configRevision) {
      this.#configRevision = config.revision;
      // The developer guide, under CONTROL:outdoor.
      estimate.wind.enabled = profile.model === '2.0' && config.flag('control:outdoor');
    }
    estimate.compass.calibrating = autopilot.mode === 'calibrating';

    this.#deaf.tick(!sensors.responding.sonar);
    this.#windy.watch(estimate.wind.speedMps, WIND_MPS);
    if (profile.hasMagnetometer) {
      this.#compassAstray.watch(sensors.responding.magnetometer ? estimate.compass.fieldErrorRatio : 1, COMPASS_MISFIT);
    }
    this.#altitudeLost.tick(estimate.height.inertialOnly);
    this.#visionLost.tick(!sensors.flowTracks);
  }
}
