// What the picture of a drone and the detection of its tags must agree on. The core imports it, so it has no three.js.
// All is in body axes, from the centre of mass.
import type { Pose, Solid, Vector } from '../../physics/geometry.ts';
import { BODY, type Hull, ROTOR_LAYOUT } from '../../physics/parameters.ts';
import type { Sheet, Tag } from '../../scenarios/world-model/parts.ts';

/** No part of a drone is farther from its centre. */
export const DRONE_RADIUS_M = 0.32;
export const ROTOR_PLACES = ROTOR_LAYOUT.map(({ front, left }) => ({ x: front * BODY.armM, y: left * BODY.armM }));
/** The indoor hull's ring round each rotor. */
export const RING = { outerM: 0.132, innerM: 0.11, bottomM: 0.016, topM: 0.06 };
export const SHELL_LOOK: Pick<Tag, 'kind' | 'color'> = { kind: 'shell', color: 'green' };

const UPRIGHT = { x: 0, y: 0, z: 0, w: 1 };

/** A tag that faces away from the middle, `quarters` anticlockwise from the nose, and leans back by `leanRad`. */
function sticker(quarters: number, outM: number, z: number, widthM: number, leanRad = 0): Sheet {
  const yawRad = (quarters * Math.PI) / 2;
  // Half a turn about the line midway between z and the face's normal, and then the yaw.
  const [out, up] = [Math.sin(Math.PI / 4 - leanRad / 2), Math.cos(Math.PI / 4 - leanRad / 2)];
  const [sin, cos] = [Math.sin(yawRad / 2), Math.cos(yawRad / 2)];
  const pose: Pose = {
    position: { x: outM * Math.cos(yawRad), y: outM * Math.sin(yawRad), z },
    rotation: { x: cos * out, y: sin * out, z: cos * up, w: -sin * up },
  };
  return { pose, widthM, heightM: 0.034 };
}

const CANOPY_LEAN_RAD = Math.atan2(0.02, 0.034);

/** Between the rings of the indoor hull, and round the canopy of the outdoor one. */
export const SHELL_TAGS: Record<Hull, Sheet[]> = {
  indoor: [0, 1, 2, 3].map((quarters) => sticker(quarters, 0.243, 0.04, 0.11)),
  outdoor: [0, 1, 2, 3].map((quarters) =>
    quarters % 2 ? sticker(quarters, 0.051, 0.045, 0.11) : sticker(quarters, 0.071, 0.0575, 0.06, CANOPY_LEAN_RAD),
  ),
};

const box = (x: number, z: number, sizeM: Vector): Solid => ({
  shape: 'box',
  pose: { position: { x, y: 0, z }, rotation: UPRIGHT },
  sizeM,
});
const column = ({ x, y }: Omit<Vector, 'z'>, radiusM: number, bottomM: number, topM: number): Solid => ({
  shape: 'cylinder',
  pose: { position: { x, y, z: (bottomM + topM) / 2 }, rotation: UPRIGHT },
  radiusM,
  heightM: topM - bottomM,
});
const BARE = [
  box(0, 0.025, { x: 0.16, y: 0.1, z: 0.098 }),
  box(0.005, 0.008, { x: 0.35, y: 0.04, z: 0.036 }),
  ...ROTOR_PLACES.map((place) => column(place, 0.015, -0.02, 0.03)),
];

/** What hides a tag behind a drone. A ring counts as filled by its rotor. */
export const OPAQUE_PARTS: Record<Hull, Solid[]> = {
  indoor: [...ROTOR_PLACES.map((place) => column(place, RING.outerM, RING.bottomM, RING.topM)), ...BARE],
  outdoor: BARE,
};
