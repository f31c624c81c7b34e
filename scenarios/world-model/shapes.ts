import type { Pose, Solid, Vector } from '../../physics/geometry.ts';
import type { Wind } from '../../physics/wind.ts';
import type { Finish, Poster, ShellColor, TagKind, World } from './schema.ts';

/** One box or cylinder of a world's geometry. Its pose is that of its centre, and a cylinder's axis is upright. */
export interface WorldShape {
  body: Solid;
  finish: Finish;
  solid: boolean;
}

/** A flat printed rectangle: a tag or a poster. It has no collisions, and the sonar does not see it. */
export interface Sheet {
  /** The pose of the centre of the face. Local +z is the normal, and local +x points to the top: up, on a wall. */
  pose: Pose;
  /** The size along local y. */
  widthM: number;
  /** The size along local x. */
  heightM: number;
}

/** A pattern that a drone can detect. */
export interface Tag extends Sheet {
  /** The name from the world file, or else the tag's position in the file, such as `tags[2]`. */
  name: string;
  kind: TagKind;
  /** Only a shell tag has a colour. */
  color?: ShellColor;
}

/** Posters and tags are offset this far from their surface, so that a poster covers a rug and a tag covers a poster. */
const POSTER_THICKNESS_M = 0.003;
const TAG_THICKNESS_M = 0.004;

/** Converts walls, boxes, cylinders and gates to the shapes that physics, the sonar and the renderer all use. */
export function shapesOf({ walls, boxes, cylinders, gates }: World): WorldShape[] {
  return [
    ...walls.map(({ from, to, heightM, thicknessM, material, color }): WorldShape => {
      const middle = { x: (from.x + to.x) / 2, y: (from.y + to.y) / 2, z: 0 };
      const pose = standingPose(middle, heightM, -Math.atan2(to.y - from.y, to.x - from.x));
      const sizeM = { x: Math.hypot(to.x - from.x, to.y - from.y), y: thicknessM, z: heightM };
      return { body: { shape: 'box', pose, sizeM }, finish: { material, color }, solid: true };
    }),
    ...boxes.map(({ base, sizeM, yawRad, slopeRad, solid, material, color }): WorldShape => {
      const pose = standingPose(base, sizeM.z, yawRad, slopeRad);
      return { body: { shape: 'box', pose, sizeM: { ...sizeM } }, finish: { material, color }, solid };
    }),
    ...cylinders.map(({ base, radiusM, heightM, solid, material, color }): WorldShape => {
      const pose = standingPose(base, heightM, 0);
      return { body: { shape: 'cylinder', pose, radiusM, heightM }, finish: { material, color }, solid };
    }),
    ...gates.flatMap(gateBars),
  ];
}

/** Returns the shapes that a drone can hit and its sonar can detect. */
export function solidsOf(world: World): Solid[] {
  return shapesOf(world)
    .filter(({ solid }) => solid)
    .map(({ body }) => body);
}

export function windOf({ wind: { speedMps, fromRad, gustsMps } }: Pick<World, 'wind'>): Wind {
  return { steadyMps: { x: -speedMps * Math.cos(fromRad), y: speedMps * Math.sin(fromRad), z: 0 }, gustsMps };
}

export function tagsOf({ tags }: World): Tag[] {
  return tags.map(({ name, center, yawRad, upright, ...look }, index) => ({
    name: name ?? `tags[${index}]`,
    ...look,
    pose: facePose(center, yawRad, upright, TAG_THICKNESS_M),
  }));
}

export function postersOf({ posters }: World): (Sheet & Pick<Poster, 'image' | 'marginM'>)[] {
  return posters.map(({ center, yawRad, upright, image, widthM, heightM, marginM }) => ({
    image,
    widthM,
    heightM,
    marginM,
    pose: facePose(center, yawRad, upright, POSTER_THICKNESS_M),
  }));
}

/** Builds a gate from two posts and a top bar, plus a bottom bar if the opening is raised. */
function gateBars({
  base,
  yawRad,
  widthM,
  heightM,
  sillM,
  thicknessM,
  material,
  color,
}: World['gates'][number]): WorldShape[] {
  const bar = (leftM: number, upM: number, acrossM: number, tallM: number): WorldShape => {
    const foot = { x: base.x + leftM * Math.sin(yawRad), y: base.y + leftM * Math.cos(yawRad), z: base.z + upM };
    const sizeM = { x: thicknessM, y: acrossM, z: tallM };
    const body: Solid = { shape: 'box', pose: standingPose(foot, tallM, yawRad), sizeM };
    return { body, finish: { material, color }, solid: true };
  };
  const underM = Math.min(sillM, thicknessM);
  return [
    ...[1, -1].map((side) => bar((side * (widthM + thicknessM)) / 2, 0, thicknessM, sillM + heightM)),
    bar(0, sillM + heightM, widthM + 2 * thicknessM, thicknessM),
    ...(underM > 0 ? [bar(0, sillM - underM, widthM, underM)] : []),
  ];
}

function facePose({ x, y, z }: Vector, clockwiseRad: number, upright: boolean, thicknessM: number): Pose {
  if (!upright) return standingPose({ x, y, z: z + thicknessM }, 0, clockwiseRad);
  // Half a turn about the diagonal between x and z swaps those two axes, and the yaw follows.
  const [sin, cos] = [Math.sin(clockwiseRad / 2) * Math.SQRT1_2, Math.cos(clockwiseRad / 2) * Math.SQRT1_2];
  return {
    position: { x: x + thicknessM * Math.cos(clockwiseRad), y: y - thicknessM * Math.sin(clockwiseRad), z },
    rotation: { x: cos, y: -sin, z: cos, w: sin },
  };
}

/**
 * Returns the pose of the centre of an object that stands on `base`. A slope tilts the object about its base, so that
 * it rises in the direction of its yaw.
 */
function standingPose(base: Vector, heightM: number, clockwiseRad: number, slopeRad = 0): Pose {
  const backM = (Math.sin(slopeRad) * heightM) / 2;
  const [sinYaw, cosYaw] = [Math.sin(clockwiseRad / 2), Math.cos(clockwiseRad / 2)];
  const [sinSlope, cosSlope] = [Math.sin(slopeRad / 2), Math.cos(slopeRad / 2)];
  return {
    position: {
      x: base.x - backM * Math.cos(clockwiseRad),
      y: base.y + backM * Math.sin(clockwiseRad),
      z: base.z + (Math.cos(slopeRad) * heightM) / 2,
    },
    rotation: { x: 0 - sinYaw * sinSlope, y: 0 - cosYaw * sinSlope, z: -sinYaw * cosSlope, w: cosYaw * cosSlope },
  };
}
