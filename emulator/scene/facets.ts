import { BufferGeometry, Float32BufferAttribute, type Matrix4, Vector3 } from 'three';

/** The corners of a flat convex face, anticlockwise from its front. */
export type Facet = Vector3[];

/**
 * Joins consecutive loops with quadrilaterals. All loops have the same number of corners, and each runs anticlockwise
 * when seen from the next.
 */
export function skin(loops: Vector3[][]): Facet[] {
  return loops.slice(1).flatMap((next, index) => {
    const loop = loops[index];
    return loop.map((corner, at) => [corner, loop[(at + 1) % loop.length], next[(at + 1) % loop.length], next[at]]);
  });
}

/** Like `skin`, but with both ends closed. */
export function solid(loops: Vector3[][]): Facet[] {
  return [loops[0].toReversed(), ...skin(loops), loops[loops.length - 1]];
}

/** Returns a loop around the z axis for each point of a profile. The profile runs up the outside of the shape. */
export function circles(sides: number, profile: [radiusM: number, z: number][]): Vector3[][] {
  return profile.map(([radiusM, z]) =>
    Array.from({ length: sides }, (_, side) => {
      const angleRad = ((side + 0.5) * 2 * Math.PI) / sides;
      return new Vector3(radiusM * Math.cos(angleRad), radiusM * Math.sin(angleRad), z);
    }),
  );
}

export function transformed(facets: Facet[], move: Matrix4): Facet[] {
  return facets.map((facet) => facet.map((corner) => corner.clone().applyMatrix4(move)));
}

export function geometryOf(facets: Facet[]): BufferGeometry {
  const corners = facets.flatMap((facet) => facet.slice(2).flatMap((corner, at) => [facet[0], facet[at + 1], corner]));
  const positions = corners.flatMap((corner) => corner.toArray());
  const geometry = new BufferGeometry().setAttribute('position', new Float32BufferAttribute(positions, 3));
  geometry.computeVertexNormals();
  return geometry;
}

/** Merges textured geometries into one, because each mesh adds to the cost of drawing. */
export function mergeGeometries(shapes: BufferGeometry[]): BufferGeometry {
  const parts = shapes.map((shape) => shape.toNonIndexed());
  const geometry = new BufferGeometry();
  for (const [name, { itemSize }] of Object.entries(parts[0].attributes)) {
    const values = parts.flatMap(({ attributes }) => [...attributes[name].array]);
    geometry.setAttribute(name, new Float32BufferAttribute(values, itemSize));
  }
  return geometry;
}
