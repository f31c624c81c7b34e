// The dimensions that both the rendering of a drone and the detection of its tags use. The core imports this file, so
// it must not import three.js. All positions are in body axes, relative to the centre of mass.
import type { Pose, Solid, Vector } from '../../physics/geometry.ts';
import { BODY, type Hull, ROTOR_LAYOUT } from '../../physics/parameters.ts';
import type { Sheet, Tag } from '../../scenarios/world-model/shapes.ts';

/** The radius of a drone's bounding sphere. */
export const DRONE_RADIUS_M = 0.32;
export const ROTOR_POSITIONS_M = ROTOR_LAYOUT.map(({ front, left }) => ({ x: front * BODY.armM, y: left * BODY.armM }));
/** The indoor hull's ring round each rotor. */
export const RING = { outerM: 0.132, innerM: 0.11, bottomM: 0.016, topM: 0.06 };
export const SHELL_TAG_STYLE: Pick<Tag, 'kind' | 'color'> = { kind: 'shell', color: 'green' };

const NO_ROTATION = { x: 0, y: 0, z: 0, w: 1 };

/** A tag that faces away from the middle, `quarters` anticlockwise from the nose, and leans back by `leanRad`. */
function sticker(quarters: number, outM: number, z: number, widthM: number, leanRad = 0): Sheet {
  const yawRad = (quarters * Math.PI) / 2;
  // The rotation is half a turn about the line midway between z and the tag's normal, followed by the yaw.
  const [out, up] = [Math.sin(Math.PI / 4 - leanRad / 2), Math.cos(Math.PI / 4 - leanRad / 2)];
  const [sin, cos] = [Math.sin(yawRad / 2), Math.cos(yawRad / 2)];
  const pose: Pose = {
    position: { x: outM * Math.cos(yawRad), y: outM * Math.sin(yawRad), z },
    rotation: { x: cos * out, y: sin * out, z: cos * up, w: -sin * up },
  };
  return { pose, widthM, heightM: 0.034 };
}

const CANOPY_LEAN_RAD = Math.atan2(0.02, 0.034);

/** The tags sit between the rings of the indoor hull, and around the canopy of the outdoor hull. */
export const SHELL_TAGS: Record<Hull, Sheet[]> = {
  indoor: [0, 1, 2, 3].map((quarters) => sticker(quarters, 0.243, 0.04, 0.11)),
  outdoor: [0, 1, 2, 3].map((quarters) =>
    quarters % 2 ? sticker(quarters, 0.051, 0.045, 0.11) : sticker(quarters, 0.071, 0.0575, 0.06, CANOPY_LEAN_RAD),
  ),
};

const box = (x: number, z: number, sizeM: Vector): Solid => ({
  shape: 'box',
  pose: { position: { x, y: 0, z }, rotation: NO_ROTATION },
  sizeM,
});
const cylinder = ({ x, y }: Omit<Vector, 'z'>, radiusM: number, bottomM: number, topM: number): Solid => ({
  shape: 'cylinder',
  pose: { position: { x, y, z: (bottomM + topM) / 2 }, rotation: NO_ROTATION },
  radiusM,
  heightM: topM - bottomM,
});
const BODY_AND_MOTORS = [
  box(0, 0.025, { x: 0.16, y: 0.1, z: 0.098 }),
  box(0.005, 0.008, { x: 0.35, y: 0.04, z: 0.036 }),
  ...ROTOR_POSITIONS_M.map((place) => cylinder(place, 0.015, -0.02, 0.03)),
];

/** The parts of a drone that can hide a tag behind it. A ring is a solid cylinder, because its rotor fills it. */
export const OPAQUE_PARTS: Record<Hull, Solid[]> = {
  indoor: [
    ...ROTOR_POSITIONS_M.map((place) => cylinder(place, RING.outerM, RING.bottomM, RING.topM)),
    ...BODY_AND_MOTORS,
  ],
  outdoor: BODY_AND_MOTORS,
};
