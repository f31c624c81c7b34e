import { type Distortion, type Intrinsics, magnification } from '../optics/cameras.ts';

const SCALE_COUNT = 256;

/**
 * The tables for lens distortion. A distorted picture is resampled from a pinhole picture that has the same focal
 * lengths and is large enough to contain all its rays.
 */
export class Lens {
  readonly picture: Intrinsics;
  readonly pinhole: Intrinsics;
  /**
   * A point of the picture comes from this many times as far from the axis in the pinhole picture. The index is its
   * squared distance from the axis, in focal lengths, times `entriesPerRadius2`.
   */
  readonly scales = new Float64Array(SCALE_COUNT);
  readonly entriesPerRadius2: number;

  constructor(picture: Intrinsics) {
    const { width, height, focalXPx, focalYPx, centerXPx, centerYPx, distortion } = picture;
    const [leftPx, topPx] = [centerXPx + 0.5, centerYPx + 0.5];
    const [rightPx, bottomPx] = [width - leftPx, height - topPx];
    const cornerRadius2 = (Math.max(leftPx, rightPx) / focalXPx) ** 2 + (Math.max(topPx, bottomPx) / focalYPx) ** 2;
    this.entriesPerRadius2 = (SCALE_COUNT - 1) / cornerRadius2;
    for (let entry = 0, scale = 1; entry < SCALE_COUNT; entry++) {
      this.scales[entry] = scale = undistortionScale(distortion, entry / this.entriesPerRadius2, scale);
    }

    // The margins are whole chroma samples (2 pixels), so that the middle of the picture is copied with little blur.
    const spread = Math.max(...this.scales) - 1;
    const margin = (reachPx: number): number => 2 * Math.ceil((reachPx * spread) / 2 + 1);
    this.picture = picture;
    this.pinhole = {
      ...picture,
      width: margin(leftPx) + width + margin(rightPx),
      height: margin(topPx) + height + margin(bottomPx),
      centerXPx: centerXPx + margin(leftPx),
      centerYPx: centerYPx + margin(topPx),
      distortion: [0, 0, 0, 0, 0],
    };
  }
}

/**
 * Inverts the distortion by fixed-point iteration, as OpenCV does. Starting from the previous entry's scale, a few
 * rounds are accurate to 0.001 px.
 */
function undistortionScale(distortion: Distortion, distortedRadius2: number, guess: number): number {
  let scale = guess;
  for (let round = 0; round < 8; round++) scale = 1 / magnification(distortion, distortedRadius2 * scale * scale);
  return scale;
}
