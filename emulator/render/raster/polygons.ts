import { type BufferGeometry, Triangle, Vector2, Vector3 } from 'three';
import { memoised } from '../../../physics/memoised.ts';

/** A flat convex piece of a mesh, in its own axes. Its point at (u, v) is `origin + u * alongU + v * alongV`. */
export interface Polygon {
  /** The corners run anticlockwise, seen from the front. */
  corners: Vector3[];
  normal: Vector3;
  origin: Vector3;
  alongU: Vector3;
  alongV: Vector3;
}

/**
 * Returns the polygons of a geometry. Neighbouring triangles are merged where possible, because each edge adds to the
 * cost of drawing. The result is cached, so a mesh may move but its vertices must not change.
 */
export const polygonsOf = memoised(joinTriangles);

function joinTriangles({ index, attributes: { position, uv } }: BufferGeometry): Polygon[] {
  const polygons: Polygon[] = [];
  for (let first = 0; first < (index ?? position).count; first += 3) {
    const vertices = [first, first + 1, first + 2].map((at) => index?.getX(at) ?? at);
    const corners = vertices.map((vertex) => new Vector3().fromBufferAttribute(position, vertex));
    const uvs = vertices.map((vertex) => (uv ? new Vector2(uv.getX(vertex), uv.getY(vertex)) : new Vector2()));
    const last = polygons.at(-1);
    if (last && (uv ? liesOn(last, corners, uvs) : isInPlane(last, corners)) && extend(last, corners)) continue;
    const triangle = toPolygon(corners, uvs);
    if (triangle.normal.lengthSq() > 0) polygons.push(triangle);
  }
  return polygons;
}

function toPolygon(corners: Vector3[], uvs: Vector2[]): Polygon {
  const [a, b, c] = corners;
  const normal = Triangle.getNormal(a, b, c, new Vector3());
  const [toB, toC] = [b, c].map((corner) => corner.clone().sub(a));
  const [uvB, uvC] = [uvs[1], uvs[2]].map((uv) => uv.clone().sub(uvs[0]));
  const area = uvB.cross(uvC);
  // Without texture coordinates, any two axes in the plane will do.
  if (area === 0) return { corners, normal, origin: a, alongU: toB, alongV: toC };
  const alongU = new Vector3().addScaledVector(toB, uvC.y / area).addScaledVector(toC, -uvB.y / area);
  const alongV = new Vector3().addScaledVector(toC, uvB.x / area).addScaledVector(toB, -uvC.x / area);
  const origin = a.clone().addScaledVector(alongU, -uvs[0].x).addScaledVector(alongV, -uvs[0].y);
  return { corners, normal, origin, alongU, alongV };
}

function isInPlane({ normal, origin }: Polygon, corners: Vector3[]): boolean {
  const tolerance = 1e-4 * corners[0].distanceTo(corners[1]);
  const facesAlike = Triangle.getNormal(corners[0], corners[1], corners[2], new Vector3()).dot(normal) > 0;
  return facesAlike && corners.every((corner) => Math.abs(normal.dot(corner) - normal.dot(origin)) < tolerance);
}

/** Whether a triangle has both the plane and the texture mapping of a polygon. */
function liesOn({ origin, alongU, alongV }: Polygon, corners: Vector3[], uvs: Vector2[]): boolean {
  const tolerance = 1e-4 * corners[0].distanceTo(corners[1]);
  return uvs.every(({ x, y }, at) => {
    const expected = origin.clone().addScaledVector(alongU, x).addScaledVector(alongV, y);
    return expected.distanceTo(corners[at]) < tolerance;
  });
}

/** Adds a triangle that shares an edge with the polygon, if the result is convex. */
function extend(polygon: Polygon, triangle: Vector3[]): boolean {
  const { corners, normal } = polygon;
  const corner = (at: number): Vector3 => corners[(at + corners.length) % corners.length];
  const turnsLeft = (a: Vector3, b: Vector3, c: Vector3): boolean =>
    b.clone().sub(a).cross(c.clone().sub(b)).dot(normal) >= 0;
  for (let at = 0; at < corners.length; at++) {
    const shared = triangle.findIndex(
      (to, edge) => to.equals(corner(at + 1)) && triangle[(edge + 1) % 3].equals(corner(at)),
    );
    if (shared < 0) continue;
    const tip = triangle[(shared + 2) % 3];
    if (!turnsLeft(corner(at - 1), corner(at), tip) || !turnsLeft(tip, corner(at + 1), corner(at + 2))) return false;
    corners.splice(at + 1, 0, tip);
    return true;
  }
  return false;
}
