import type { Matrix4, Vector3 } from 'three';

/** Projects polygons onto the picture, cutting off what is nearer than the near plane. */
export class PolygonProjector {
  /** The (x, y) pairs of the last polygon, in pixels. */
  points = new Float64Array(0);
  count = 0;
  /** Each corner has four numbers: x * depth, y * depth, distance beyond the near plane, and depth. */
  #corners = new Float64Array(0);

  /** Projects a polygon, and returns whether any of it may be visible. `toScreen` maps a corner to its four numbers. */
  project(corners: Vector3[], toScreen: Matrix4, width: number, height: number): boolean {
    if (this.#corners.length < 4 * corners.length) {
      this.#corners = new Float64Array(4 * corners.length);
      this.points = new Float64Array(4 * corners.length);
    }
    const m = toScreen.elements;
    const projected = this.#corners;
    let allOutside = 0b11111;
    for (let index = 0, at = 0; index < corners.length; index++, at += 4) {
      const { x, y, z } = corners[index];
      for (let row = 0; row < 4; row++)
        projected[at + row] = m[row] * x + m[4 + row] * y + m[8 + row] * z + m[12 + row];
      const depth = projected[at + 3];
      allOutside &=
        +(projected[at] < 0) |
        (+(projected[at] > width * depth) << 1) |
        (+(projected[at + 1] < 0) << 2) |
        (+(projected[at + 1] > height * depth) << 3) |
        (+(projected[at + 2] < 0) << 4);
    }
    if (allOutside !== 0) return false;

    this.count = 0;
    for (let to = 0, from = 4 * corners.length - 4; to < 4 * corners.length; from = to, to += 4) {
      const showsTo = projected[to + 2] >= 0;
      if (showsTo !== projected[from + 2] >= 0) this.#addPoint(showsTo ? to : from, showsTo ? from : to);
      if (showsTo) this.#addPoint(to, to);
    }
    return this.count >= 3;
  }

  /**
   * Adds the point where the edge from `inside` to `towards` crosses the near plane, or the corner itself if the two
   * are the same.
   */
  #addPoint(inside: number, towards: number): void {
    const corners = this.#corners;
    const share = inside === towards ? 0 : corners[inside + 2] / (corners[inside + 2] - corners[towards + 2]);
    const depth = corners[inside + 3] + (corners[towards + 3] - corners[inside + 3]) * share;
    for (let axis = 0; axis < 2; axis++) {
      const start = corners[inside + axis];
      this.points[2 * this.count + axis] = (start + (corners[towards + axis] - start) * share) / depth;
    }
    this.count++;
  }
}
