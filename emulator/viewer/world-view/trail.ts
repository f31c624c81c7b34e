import type { InterleavedBufferAttribute } from 'three';
import { LineMaterial } from 'three/addons/lines/LineMaterial.js';
import { LineSegments2 } from 'three/addons/lines/LineSegments2.js';
import { LineSegmentsGeometry } from 'three/addons/lines/LineSegmentsGeometry.js';
import type { Vector } from '../../../physics/geometry.ts';
import { isJump, MAX_TRAIL_POINTS } from '../path.ts';
import { TRAIL_COLOURS, type TrailKind } from '../view-feed.ts';

/** A line through points in the world. It has the same width on the screen at any distance. */
export class Trail extends LineSegments2 {
  readonly kind: TrailKind;

  constructor(kind: TrailKind) {
    super(
      new LineSegmentsGeometry().setPositions(new Float32Array(6 * MAX_TRAIL_POINTS)),
      new LineMaterial({ color: TRAIL_COLOURS[kind], linewidth: kind === 'flown' ? 3.5 : 2.5 }),
    );
    this.kind = kind;
    this.frustumCulled = false;
  }

  override dispose(): void {
    super.dispose();
    this.geometry.dispose();
    this.material.dispose();
  }

  show(points: Vector[]): void {
    const { data } = this.geometry.getAttribute('instanceStart') as InterleavedBufferAttribute;
    let count = 0;
    for (let index = 1; index < points.length; index++) {
      const [from, to] = [points[index - 1], points[index]];
      if (!isJump(from, to)) data.set([from.x, from.y, from.z, to.x, to.y, to.z], 6 * count++);
    }
    data.needsUpdate = true;
    this.geometry.instanceCount = count;
  }
}
