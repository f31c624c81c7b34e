import { Quaternion, Vec3 } from 'cannon-es';
import type { Pose, Rotation, Solid, Vector } from '../../physics/geometry.ts';
import type { Hull } from '../../physics/parameters.ts';
import { RayCaster } from '../../physics/rays.ts';
import type { Tag } from '../../scenarios/world-model/shapes.ts';
import { projectorOf, sphereInViewTest } from './cameras.ts';
import { DRONE_RADIUS_M, OPAQUE_PARTS, SHELL_TAG_STYLE, SHELL_TAGS } from './drone-shape.ts';
import type { PictureSize, View } from './view.ts';

/** The properties that distinguish one type of tag from another. `hull` is set only for a tag on a drone. */
export type TagAppearance = Pick<Tag, 'kind' | 'color'> & { hull?: Hull };

type PlacedTag = TagAppearance & Omit<Tag, 'name'>;

/** A tag found in a picture. Positions and sizes are fractions of the picture, from 0 to 1. */
export interface TagDetection {
  tag: PlacedTag;
  x: number;
  y: number;
  width: number;
  height: number;
  /** The distance from the lens. */
  distanceM: number;
  /** The way that the tag points in the picture, clockwise from up, 0 to 2π. */
  orientationRad: number;
}

export interface TagSearch {
  wants(look: TagAppearance): boolean;
  /** The search stops when it has found this many tags. */
  most: number;
}

interface TaggedDrone {
  pose: Pose;
  hull: Hull;
}

/** Everything that can carry or hide a tag. */
export interface TagScene {
  tags: readonly Tag[];
  obstacles: RayCaster;
  /** Every drone except the one that carries the camera. */
  drones: readonly TaggedDrone[];
}

/** Assumed: a 0.2 m roundel is seen up to 3 m away, and a 0.1 m shell tag up to 4 m. */
const RANGE_IN_WIDTHS = { roundel: 15, shell: 40 };
const DRONE_RANGE_M =
  DRONE_RADIUS_M +
  RANGE_IN_WIDTHS.shell *
    Math.max(
      ...Object.values(SHELL_TAGS)
        .flat()
        .map(({ widthM }) => widthM),
    );
/** Assumed: a tag that is turned away by over 70° is not recognised. */
const MIN_FACING_COSINE = Math.cos((70 * Math.PI) / 180);
/** Occlusion rays stop this far short of a tag, so that the surface it is stuck to does not hide it. */
const CLEARANCE_M = 0.02;
/** Eight points around a tag's edge, starting at its tip. The units are half its height and half its width. */
const EDGE_POINTS = Array.from({ length: 8 }, (_, step) => [
  Math.cos((step * Math.PI) / 4),
  Math.sin((step * Math.PI) / 4),
]);

const vec3 = ({ x, y, z }: Vector): Vec3 => new Vec3(x, y, z);
const quaternion = ({ x, y, z, w }: Rotation): Quaternion => new Quaternion(x, y, z, w);
const distanceBetweenM = (a: Vector, b: Vector): number =>
  Math.sqrt((a.x - b.x) ** 2 + (a.y - b.y) ** 2 + (a.z - b.z) ** 2);

/**
 * Rays are cast at a drone in its body axes. Every `RayCaster` has a ground plane, so the parts are lifted far above
 * it.
 */
const LIFT = new Vec3(0, 0, 1e4);
const lifted = (part: Solid): Solid => ({
  ...part,
  pose: { ...part.pose, position: LIFT.vadd(vec3(part.pose.position)) },
});
const HULL_RAYS: Record<Hull, RayCaster> = {
  indoor: new RayCaster(OPAQUE_PARTS.indoor.map(lifted)),
  outdoor: new RayCaster(OPAQUE_PARTS.outdoor.map(lifted)),
};

/** Whether a ray, which is a unit vector, may come within `reachM` of a point. */
function passesNear(position: Vector, reachM: number, lens: Vec3, ray: Vec3, lengthM: number): boolean {
  const alongM = (position.x - lens.x) * ray.x + (position.y - lens.y) * ray.y + (position.z - lens.z) * ray.z;
  return alongM < lengthM + reachM && distanceBetweenM(position, lens) ** 2 - alongM ** 2 < reachM ** 2;
}

function hides({ pose: { position, rotation }, hull }: TaggedDrone, lens: Vec3, ray: Vec3, lengthM: number): boolean {
  const toBody = quaternion(rotation).conjugate();
  const from = toBody.vmult(lens.vsub(vec3(position))).vadd(LIFT);
  return HULL_RAYS[hull].distanceM(from, toBody.vmult(ray), lengthM) < lengthM;
}

/**
 * Returns the tags of a drone that face the lens, so that its own hull does not cover them. The most directly facing
 * comes first.
 */
function tagsTowards(lens: Vec3, { pose, hull }: TaggedDrone): PlacedTag[] {
  const centre = vec3(pose.position);
  const orientation = quaternion(pose.rotation);
  const toLens = orientation.conjugate().vmult(lens.vsub(centre));
  return SHELL_TAGS[hull]
    .map((sheet) => {
      const { x, y } = sheet.pose.position;
      const [towardsX, towardsY] = [toLens.x - x, toLens.y - y];
      return { sheet, facing: (x * towardsX + y * towardsY) / Math.hypot(x, y) / Math.hypot(towardsX, towardsY) };
    })
    .filter(({ facing }) => facing > MIN_FACING_COSINE)
    .sort((one, other) => other.facing - one.facing)
    .map(({ sheet: { pose: own, widthM, heightM } }) => {
      const position = centre.vadd(orientation.vmult(vec3(own.position)));
      const rotation = orientation.mult(quaternion(own.rotation));
      return {
        kind: SHELL_TAG_STYLE.kind,
        color: SHELL_TAG_STYLE.color,
        hull,
        widthM,
        heightM,
        pose: { position, rotation },
      };
    });
}

/**
 * Returns the tags that are wholly in the picture, in range and not hidden, nearest first. Each drone contributes at
 * most one. Detection works from geometry, not from pixels.
 */
export function detectTags(scene: TagScene, view: View, size: PictureSize, { wants, most }: TagSearch): TagDetection[] {
  const { eye, project } = projectorOf(view, size);
  const lens = vec3(eye);
  const mayShow = sphereInViewTest(view, DRONE_RADIUS_M);
  const drones = scene.drones.filter(({ pose }) => mayShow(pose.position));

  function placeInPicture(point: Vec3, between: TaggedDrone[]): { x: number; y: number } | undefined {
    const pixel = project(point);
    if (!pixel) return undefined;
    const x = (pixel.xPx + 0.5) / size.width;
    const y = (pixel.yPx + 0.5) / size.height;
    if (!(x >= 0 && x <= 1 && y >= 0 && y <= 1)) return undefined;
    const ray = point.vsub(lens);
    const freeM = ray.normalize() - CLEARANCE_M;
    if (between.some((drone) => hides(drone, lens, ray, freeM))) return undefined;
    return scene.obstacles.distanceM(lens, ray, freeM) < freeM ? undefined : { x, y };
  }

  function detect(tag: PlacedTag, ownDrone?: TaggedDrone): TagDetection | undefined {
    const centre = vec3(tag.pose.position);
    const orientation = quaternion(tag.pose.rotation);
    const toLens = lens.vsub(centre);
    const distanceM = toLens.normalize();
    const isShell = tag.kind === 'shell';
    if (distanceM > Math.max(tag.widthM, tag.heightM) * RANGE_IN_WIDTHS[isShell ? 'shell' : 'roundel'])
      return undefined;
    if (toLens.dot(orientation.vmult(Vec3.UNIT_Z)) < MIN_FACING_COSINE) return undefined;

    const [ray, reachM] = [toLens.negate(), DRONE_RADIUS_M + Math.hypot(tag.widthM, tag.heightM) / 2];
    const between = drones.filter(
      (drone) => drone !== ownDrone && passesNear(drone.pose.position, reachM, lens, ray, distanceM),
    );
    const middle = placeInPicture(centre, between);
    if (!middle) return undefined;
    const rim: { x: number; y: number }[] = [];
    for (const [along, across] of EDGE_POINTS) {
      // A shell tag is a rectangle, so its rim reaches into the corners.
      const reach = isShell ? 0.5 / Math.max(Math.abs(along), Math.abs(across)) : 0.5;
      const offset = new Vec3(along * reach * tag.heightM, across * reach * tag.widthM, 0);
      const place = placeInPicture(centre.vadd(orientation.vmult(offset)), between);
      if (!place) return undefined;
      rim.push(place);
    }

    const span = (values: number[]): number => Math.max(...values) - Math.min(...values);
    const angleRad = Math.atan2((rim[0].x - middle.x) * size.width, (middle.y - rim[0].y) * size.height);
    return {
      tag,
      x: middle.x,
      y: middle.y,
      width: span(rim.map(({ x }) => x)),
      height: span(rim.map(({ y }) => y)),
      distanceM,
      orientationRad: (angleRad + 2 * Math.PI) % (2 * Math.PI),
    };
  }

  const found = scene.tags.flatMap((tag) => (wants(tag) && detect(tag)) || []);
  const taggedDrones = drones
    .map((drone) => ({ drone, distanceM: distanceBetweenM(drone.pose.position, lens) }))
    .filter(({ drone: { hull }, distanceM }) => distanceM < DRONE_RANGE_M && wants({ ...SHELL_TAG_STYLE, hull }))
    .sort((one, other) => one.distanceM - other.distanceM);
  for (const { drone, distanceM } of taggedDrones) {
    if (found.filter((nearer) => nearer.distanceM < distanceM - DRONE_RADIUS_M).length >= most) break;
    let sighting: TagDetection | undefined;
    for (const tag of tagsTowards(lens, drone)) sighting ??= detect(tag, drone);
    if (sighting) found.push(sighting);
  }
  return found.sort((one, other) => one.distanceM - other.distanceM).slice(0, most);
}
