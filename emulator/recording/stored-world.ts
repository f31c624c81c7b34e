import * as z from 'zod';
import {
  MATERIALS,
  OBJECT_LISTS,
  SHELL_COLORS,
  TAG_KINDS,
  WORLD_LIMITS,
  type World,
} from '../../scenarios/world-model/schema.ts';

const coordinate = z.number().min(-WORLD_LIMITS.farthestM).max(WORLD_LIMITS.farthestM);
const length = z.number().positive().max(WORLD_LIMITS.farthestM);
const speed = z.number().min(0).max(WORLD_LIMITS.windMps);
const angle = z.number();
const point = z.strictObject({ x: coordinate, y: coordinate, z: coordinate });
const name = z.string().max(100).optional();
const finish = { material: z.enum(MATERIALS), color: z.string().optional() };
const placement = { name, center: point, yawRad: angle, upright: z.boolean(), widthM: length };
const list = <Shape extends z.ZodRawShape>(shape: Shape) => z.array(z.strictObject(shape)).max(WORLD_LIMITS.things);

/**
 * The schema of a loaded world, as a recording stores it. The world file format cannot be used, because converting
 * radians to degrees and back is not exact.
 */
export const storedWorldSchema: z.ZodType<World> = z
  .strictObject({
    version: z.literal(1),
    name: z.string().max(255),
    ground: z.strictObject(finish),
    walls: list({ name, from: point, to: point, heightM: length, thicknessM: length, ...finish }),
    boxes: list({
      name,
      base: point,
      sizeM: z.strictObject({ x: length, y: length, z: length }),
      yawRad: angle,
      slopeRad: angle,
      solid: z.boolean(),
      ...finish,
    }),
    cylinders: list({ name, base: point, radiusM: length, heightM: length, solid: z.boolean(), ...finish }),
    gates: list({
      name,
      base: point,
      yawRad: angle,
      widthM: length,
      heightM: length,
      sillM: coordinate,
      thicknessM: length,
      ...finish,
    }),
    tags: list({ ...placement, heightM: length, kind: z.enum(TAG_KINDS), color: z.enum(SHELL_COLORS).optional() }),
    // A poster's height has no upper limit, because it may be computed from the image's aspect ratio.
    posters: list({ ...placement, heightM: z.number().positive(), image: z.string(), marginM: coordinate }),
    start: z.strictObject({ position: point, yawRad: angle }),
    wind: z.strictObject({ speedMps: speed, fromRad: angle, gustsMps: speed }),
    location: z.strictObject({ latitudeDeg: angle, longitudeDeg: angle, elevationM: z.number() }).optional(),
    images: z.record(z.string(), z.string().regex(/^data:image\/\w+;base64,/, 'An image must be a data URL.')),
  })
  .refine(
    (world) => OBJECT_LISTS.reduce((things, key) => things + world[key].length, 0) <= WORLD_LIMITS.things,
    `A world holds at most ${WORLD_LIMITS.things} things.`,
  );
