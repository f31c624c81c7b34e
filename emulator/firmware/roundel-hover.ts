import type { Quadrotor } from '../../physics/quadrotor.ts';
import type { TagType } from '../../protocol/detection.ts';
import type { Board } from './board.ts';
import type { Detection, Detector } from './detection.ts';

/** The roundels that each value of `control:flying_mode` can hover over. */
const ROUNDELS: Partial<Record<number, TagType[]>> = {
  1: ['roundel', 'orientedRoundel', 'blackRoundel'],
  2: ['orientedRoundel', 'blackRoundel'],
};
const ORIENTED_MODE = 2;

/**
 * Implements the values of `control:flying_mode` in which a hovering drone stays over a roundel tag that it sees below.
 */
export class RoundelHover {
  readonly #board: Board;
  readonly #detector: Detector;
  #mode = 0;
  #detectionIsOff = false;

  constructor(board: Board, detector: Detector) {
    this.#board = board;
    this.#detector = detector;
  }

  /** Call this after the configuration has changed, and after the detector's own `reconfigure`. */
  reconfigure(): void {
    this.#mode = this.#board.config.number('control:flying_mode');
    this.#detectionIsOff =
      ROUNDELS[this.#mode]?.every((type) => !this.#detector.bottomCameraTypes.includes(type)) ?? false;
  }

  tick(newPicture: boolean): void {
    const { quadrotor, config, journal } = this.#board;
    const roundels = ROUNDELS[this.#mode];
    if (!roundels || quadrotor.autopilot.mode !== 'holding') return;
    if (this.#detectionIsOff) {
      journal.addFinding(
        'roundel-not-sought',
        `Flying mode ${this.#mode} is on, but no fitting roundel is looked for below.`,
      );
      this.#detectionIsOff = false;
    }
    if (!newPicture) return;
    const seen = this.#detector.detections.find(({ source, type }) => source !== 'h' && roundels.includes(type));
    if (!seen) return;
    const rangeMm = config.key('control:hovering_range') ? config.number('control:hovering_range') : Infinity;
    quadrotor.autopilot.holdOver({
      ...offsetOf(seen, quadrotor),
      turnRad: this.#mode === ORIENTED_MODE ? seen.orientationRad : undefined,
      descendM: Math.max(seen.distanceM - rangeMm / 1000, 0),
    });
  }
}

/**
 * Returns the tag's horizontal offset from the drone. It uses the true positions, where a real drone would work it out
 * from the tag's place in the picture, its distance and the tilt.
 */
function offsetOf({ tag }: Detection, { pose, attitude }: Quadrotor): { forwardM: number; rightM: number } {
  const x = tag.pose.position.x - pose.position.x;
  const y = tag.pose.position.y - pose.position.y;
  const cos = Math.cos(attitude.yawRad);
  const sin = Math.sin(attitude.yawRad);
  return { forwardM: x * cos - y * sin, rightM: -x * sin - y * cos };
}
