import * as z from 'zod';
import type { Vector } from '../../physics/geometry.ts';
import { orWithUnit, UNITS } from '../vocabulary/quantities.ts';
import { colorSchema } from './colors.ts';
import { type Location, MAX_LATITUDE_DEG } from './location.ts';

export const MATERIALS = [
  'plaster',
  'brick',
  'tiles',
  'wallpaper',
  'planks',
  'wood',
  'fabric',
  'grass',
  'leaves',
  'books',
  'panels',
  'rug',
  'painting',
  'window',
  'lamp',
] as const;

export type MaterialName = (typeof MATERIALS)[number];

/** How a surface looks. Without a colour, the material has its natural one. */
export interface Finish {
  material: MaterialName;
  color?: string | undefined;
}

export const TAG_KINDS = ['roundel', 'oriented-roundel', 'black-roundel', 'shell'] as const;
export const SHELL_COLORS = ['green', 'yellow', 'blue'] as const;

export type TagKind = (typeof TAG_KINDS)[number];
/** The colour of a shell tag's middle stripe, between the two orange ones. */
export type ShellColor = (typeof SHELL_COLORS)[number];

/** The keys of a world that hold lists of objects. */
export const OBJECT_LISTS = ['walls', 'boxes', 'cylinders', 'gates', 'tags', 'posters'] as const;

export const WORLD_LIMITS = {
  /** The largest coordinate or length. It keeps every object well inside the rendered horizon. */
  farthestM: 500,
  windMps: 30,
  things: 2000,
  /** Each pair of a material and a colour is a texture in memory. */
  finishes: 200,
  images: 256,
  imageBytes: 50 * 2 ** 20,
  imagePixels: 100e6,
};

const metresFrom = (min: number) => orWithUnit(UNITS.length, z.number().min(min).max(WORLD_LIMITS.farthestM));
const coordinate = metresFrom(-WORLD_LIMITS.farthestM);
const length = metresFrom(0.001);
const gap = metresFrom(0).default(0);
const angle = orWithUnit(UNITS.angle, z.number().min(-360).max(360));
const yaw = angle.default(0);
const slope = orWithUnit(UNITS.angle, z.number().min(-90).max(90)).default(0);
const groundPoint = z
  .tuple([coordinate, coordinate], 'Write [x, y] in metres.')
  .transform(([x, y]): Vector => ({ x, y, z: 0 }));
const coordinates = z.tuple([coordinate, coordinate, coordinate.optional()], 'Write [x, y] or [x, y, z] in metres.');
const point = coordinates.transform(([x, y, z = 0]): Vector => ({ x, y, z }));
const size = z
  .tuple([length, length, length], 'Write [x, y, z] in metres.')
  .transform(([x, y, z]): Vector => ({ x, y, z }));

const finish = (material: MaterialName) => ({
  material: z.enum(MATERIALS).default(material),
  color: colorSchema.optional(),
});
const name = z.string().min(1).max(100).optional();

export const toRadians = (degrees: number): number => (degrees * Math.PI) / 180;

const wall = z
  .strictObject({
    name,
    from: groundPoint,
    to: groundPoint,
    height: length,
    thickness: length.default(0.2),
    ...finish('plaster'),
  })
  .refine(({ from, to }) => from.x !== to.x || from.y !== to.y, 'Give "from" and "to" different points.')
  .transform(({ height, thickness, ...rest }) => ({ ...rest, heightM: height, thicknessM: thickness }));

const box = z
  .strictObject({ name, at: point, size, yaw, slope, solid: z.boolean().default(true), ...finish('wood') })
  .transform(({ at, size, yaw, slope, ...rest }) => ({
    ...rest,
    base: at,
    sizeM: size,
    yawRad: toRadians(yaw),
    slopeRad: toRadians(slope),
  }));

const cylinder = z
  .strictObject({
    name,
    at: point,
    radius: length,
    height: length,
    solid: z.boolean().default(true),
    ...finish('plaster'),
  })
  .transform(({ at, radius, height, ...rest }) => ({ ...rest, base: at, radiusM: radius, heightM: height }));

const gate = z
  .strictObject({
    name,
    at: point,
    yaw,
    width: length.default(1.5),
    height: length.default(1.5),
    sill: gap,
    thickness: length.default(0.1),
    ...finish('plaster'),
  })
  .transform(({ at, yaw, width, height, sill, thickness, ...rest }) => ({
    ...rest,
    base: at,
    yawRad: toRadians(yaw),
    widthM: width,
    heightM: height,
    sillM: sill,
    thicknessM: thickness,
  }));

/** A tag or poster lies flat with its top towards `yaw`, or stands upright with its front towards `facing`. */
const placement = z.strictObject({ name, at: point, yaw: angle.optional(), facing: angle.optional() });

function checkPlacement({ at, yaw, facing }: z.output<typeof placement>, context: z.RefinementCtx): void {
  const refuse = (key: string, input: unknown, message: string): void =>
    context.addIssue({ code: 'custom', path: [key], input, message });
  if (yaw !== undefined && facing !== undefined) {
    refuse('facing', facing, 'Give either "yaw", to lie flat, or "facing", to stand upright.');
  }
  if (facing === undefined ? at.z < 0 : at.z <= 0) {
    refuse('at', at, 'Its middle would be in the ground: write [x, y, z] with z above 0.');
  }
}

function toPlacement({ at, yaw, facing, ...named }: z.output<typeof placement>) {
  return { ...named, center: at, yawRad: toRadians(facing ?? yaw ?? 0), upright: facing !== undefined };
}

const tag = placement
  .extend({ kind: z.enum(TAG_KINDS), color: z.enum(SHELL_COLORS).optional(), width: length.optional() })
  .superRefine(checkPlacement)
  .superRefine(({ kind, color }, context) => {
    if (kind === 'shell' || color === undefined) return;
    const message = 'Only a shell tag has a choice of colour, so leave it out.';
    context.addIssue({ code: 'custom', path: ['color'], input: color, message });
  })
  .transform(({ kind, color = 'green', width, ...rest }) => {
    const isShell = kind === 'shell';
    const widthM = width ?? (isShell ? 0.1 : 0.2);
    return { ...toPlacement(rest), kind, ...(isShell && { color }), widthM, heightM: isShell ? widthM / 2 : widthM };
  });

const poster = placement
  .extend({
    image: z.string('Give the path of an image file.').min(1),
    width: length,
    height: length.optional(),
    margin: gap,
  })
  .superRefine(checkPlacement)
  .transform(({ image, width, height, margin, ...rest }) => ({
    ...toPlacement(rest),
    image,
    widthM: width,
    heightM: height,
    marginM: margin,
  }));

const start = z
  .strictObject({ at: point.prefault([0, 0]), yaw })
  .refine(({ at }) => at.z >= 0, 'Start on or above the ground, where z is 0.')
  .transform(({ at, yaw }) => ({ position: at, yawRad: toRadians(yaw) }));

const windSpeed = orWithUnit(UNITS.speed, z.number().min(0).max(WORLD_LIMITS.windMps)).default(0);
const wind = z
  .strictObject({ speed: windSpeed, from: yaw, gusts: windSpeed })
  .transform(({ speed, from, gusts }) => ({ speedMps: speed, fromRad: toRadians(from), gustsMps: gusts }));

const location = z
  .strictObject({
    latitude: orWithUnit(UNITS.angle, z.number().min(-MAX_LATITUDE_DEG).max(MAX_LATITUDE_DEG)),
    longitude: orWithUnit(UNITS.angle, z.number().min(-180).max(180)),
    elevation: orWithUnit(UNITS.length, z.number().min(-500).max(9000)).default(0),
  })
  .describe("Where on Earth the world's origin is, as the GPS receiver reports it. +x is north.")
  .transform(({ latitude, longitude, elevation }): Location => {
    return { latitudeDeg: latitude, longitudeDeg: longitude, elevationM: elevation };
  });

const contents = z.strictObject({
  version: z.literal(1, 'Write "version: 1", the only version that this release reads.'),
  name,
  ground: z.strictObject(finish('grass')).prefault({}),
  walls: z.array(wall).default([]),
  boxes: z.array(box).default([]),
  cylinders: z.array(cylinder).default([]),
  gates: z.array(gate).default([]),
  tags: z.array(tag).default([]),
  posters: z.array(poster).default([]),
  start: start.prefault({}),
  wind: wind.prefault({}),
  location: location.optional(),
  $schema: z.string().optional(),
});

/** A parsed world file, before its images are loaded. */
export type WorldFile = Omit<z.output<typeof contents>, '$schema'>;

function checkNamesAndLimits(world: WorldFile, context: z.RefinementCtx): void {
  const names = new Map<string, string>();
  const finishes = new Set<string>();
  const images = new Set<string>();
  let things = 0;
  for (const list of OBJECT_LISTS) {
    for (const [index, thing] of world[list].entries()) {
      const refuse = (message: string, key?: 'name'): void =>
        context.addIssue({
          code: 'custom',
          path: key ? [list, index, key] : [list, index],
          input: key ? thing[key] : thing,
          message,
        });
      if (thing.name !== undefined) {
        if (names.has(thing.name)) refuse(`${names.get(thing.name)} has that name too. Give each its own.`, 'name');
        else names.set(thing.name, `${list}[${index}]`);
      }
      if ('material' in thing) finishes.add(`${thing.material} ${thing.color}`);
      if ('image' in thing) images.add(thing.image);
      const excess = [
        { count: ++things, most: WORLD_LIMITS.things, what: 'things' },
        { count: finishes.size, most: WORLD_LIMITS.finishes, what: 'different pairs of material and colour' },
        { count: images.size, most: WORLD_LIMITS.images, what: 'different images' },
      ].find(({ count, most }) => count > most);
      if (excess) {
        refuse(`A world holds at most ${excess.most} ${excess.what}. Use fewer.`);
        return;
      }
    }
  }
}

/**
 * A world file. Lengths are metres, `yaw` is degrees clockwise seen from above, and `at` is the middle of a thing's
 * underside, or of the back of a tag or poster. A thing with `solid: false` is only drawn.
 */
export const worldSchema = contents.superRefine(checkNamesAndLimits);

/** An object's new position and yaw, in the units of a world file. A key that is left out keeps its value. */
export const moveSchema = z.strictObject({ at: coordinates.optional(), yaw: angle.optional() });

/** `image` is a key of the world's `images`. */
export type Poster = WorldFile['posters'][number] & { heightM: number };

/** Plain data that refers to no file, so that it can cross threads, be recorded as JSON and reach a browser. */
export interface World extends WorldFile {
  name: string;
  posters: Poster[];
  /**
   * PNG or JPEG `data:` URLs, keyed by a hash of their content. Each image is opaque, the right way up, and has sides
   * that are powers of two.
   */
  images: Record<string, string>;
}
