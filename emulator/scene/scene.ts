import {
  AmbientLight,
  BufferGeometry,
  Color,
  CylinderGeometry,
  DirectionalLight,
  Float32BufferAttribute,
  Group,
  Mesh,
  MeshBasicMaterial,
  type Object3D,
  PlaneGeometry,
  Scene,
  Vector3,
} from 'three';
import type { Pose, Solid, Vector } from '../../physics/geometry.ts';
import type { Finish, World } from '../../scenarios/world-model/schema.ts';
import { postersOf, type Sheet, shapesOf, tagsOf, type WorldShape } from '../../scenarios/world-model/shapes.ts';
import { cached, evictUnused } from './cached.ts';
import {
  type DecodedImage,
  materialOfFinish,
  materialOfImage,
  materialOfTag,
  plainMaterial,
  type SceneMaterial,
} from './materials.ts';
import { type Patch, shadeMap } from './shade-map.ts';
import { paint } from './textures/paint.ts';
import { paintLandscape, ZENITH } from './textures/pictures.ts';
import { paperScaleOf } from './textures/tags.ts';

const HORIZON_M = 1500;
const CYLINDER_FACETS = 20;
/** Smaller faces get no shadows. */
const SMALLEST_SHADED_M2 = 8;
/** The coordinates at which the ground is subdivided for WebGL, along both axes. */
const GROUND_CUTS_M = [-HORIZON_M, -256, -64, -16, -4, 0, 4, 16, 64, 256, HORIZON_M];

/** All that the shade maps depend on. The digest is in their names, by which the rasteriser looks up baked copies. */
interface Layout {
  bodies: Solid[];
  digest: string;
}

interface SceneOptions {
  /**
   * Subdivides the ground. WebGL works in single precision, so on two triangles that are kilometres wide it misplaces
   * the texture by several pixels and hides a rug. Our rasteriser would only be slowed by the extra triangles.
   */
  forWebGl?: boolean;
}

/**
 * The world as a three.js scene with z up, for our rasteriser and for WebGLRenderer alike. `images` holds each of
 * `world.images`, decoded. To move something, build again: the scene shares its textures and shapes with the one before.
 */
export function buildScene(
  world: World,
  images: ReadonlyMap<string, DecodedImage> = new Map(),
  { forWebGl = false }: SceneOptions = {},
): Scene {
  evictUnused();
  const parts = shapesOf(world);
  const bodies = parts.map(({ body }) => body);
  const layout = { bodies, digest: digestOf(bodies) };
  const scene = new Scene();
  scene.background = new Color(`rgb(${ZENITH.join()})`);
  scene.add(...buildLights(), buildGround(world.ground, layout, forWebGl));
  for (const part of parts) scene.add(buildPart(part, layout));
  for (const poster of postersOf(world)) {
    const image = images.get(poster.image);
    if (!image) throw new Error(`The image ${poster.image} is missing. Pass every one of world.images, decoded.`);
    scene.add(buildSheet(poster, materialOfImage(poster.image, image), poster.marginM));
  }
  for (const tag of tagsOf(world)) {
    const scale = paperScaleOf(tag.kind);
    scene.add(buildSheet({ ...tag, widthM: tag.widthM * scale, heightM: tag.heightM * scale }, materialOfTag(tag)));
  }
  return scene.add(cached('sky', buildSky).clone());
}

/** Returns 64 bits, from two multiplicative hashes. A browser's own digests are asynchronous. */
function digestOf(bodies: Solid[]): string {
  const text = JSON.stringify(bodies);
  let low = 0;
  let high = 0;
  for (let at = 0; at < text.length; at++) {
    low = Math.imul(low ^ text.charCodeAt(at), 0x01000193);
    high = Math.imul(high ^ (high >>> 15) ^ low, 0x6b43a9b5);
  }
  return [high, low].map((bits) => (bits >>> 0).toString(16).padStart(8, '0')).join('');
}

/**
 * The intensities are chosen so that no face is brighter than its own colour. They include a factor of pi because
 * three.js divides irradiance by pi.
 */
function buildLights(): Object3D[] {
  const sun = new DirectionalLight(0xffffff, 0.26 * Math.PI);
  sun.position.set(-0.55, 0.35, 0.75);
  const bounce = new DirectionalLight(0xffffff, 0.2 * Math.PI);
  bounce.position.set(0.35, -0.7, -0.6);
  return [new AmbientLight(0xffffff, 0.74 * Math.PI), sun, bounce];
}

function buildSky(): Mesh {
  // A little of the sky's texture lies below the ground, so that the edge where it wraps is hidden.
  const sunkShare = 0.03;
  const map = paint(1024, 256, (brush, { u, v }) => paintLandscape(brush, u, v - sunkShare));
  map.name = 'sky';
  const geometry = new CylinderGeometry(HORIZON_M, HORIZON_M, HORIZON_M * 0.95, 32, 1, true)
    .translate(0, HORIZON_M * (0.95 / 2 - sunkShare), 0)
    .rotateX(Math.PI / 2)
    .scale(-1, 1, 1); // Turns it inside out.
  scaleUv(geometry, 1, 0.95);
  return new Mesh(geometry, new MeshBasicMaterial({ map }));
}

function buildGround(finish: Finish, { bodies, digest }: Layout, isSubdivided: boolean): Mesh {
  const square = (halfM: number): Patch => ({
    corner: new Vector3(-halfM, -halfM, 0),
    across: new Vector3(2 * halfM, 0, 0),
    up: new Vector3(0, 2 * halfM, 0),
  });
  const isOpen = bodies.length === 0;
  const farthestM = Math.max(0, ...bodies.map(({ pose: { position } }) => Math.hypot(position.x, position.y)));
  const shadedM = isOpen ? 100 : farthestM + 4;

  // A picture on the ground repeats, at the size of a large carpet.
  const material = materialOfFinish(finish, 4, 4).clone();
  material.aoMap = shadeMap(square(shadedM), bodies, isOpen ? 0.5 : 0.12);
  material.aoMap.name = `shade ${digest} ground`;
  material.aoMap.repeat.setScalar(0.5 / shadedM);
  material.aoMap.offset.setScalar(0.5);
  return isSubdivided
    ? new Mesh(cached('cut ground', subdividedGround), material)
    : buildMesh([square(HORIZON_M)], material, -HORIZON_M);
}

/** Builds the subdivided ground for WebGL. Its texture coordinates are in metres. */
function subdividedGround(): BufferGeometry {
  const lines = GROUND_CUTS_M.length;
  const geometry = new PlaneGeometry(1, 1, lines - 1, lines - 1);
  const { position, uv } = geometry.attributes;
  for (let at = 0; at < position.count; at++) {
    const [x, y] = [GROUND_CUTS_M[at % lines], -GROUND_CUTS_M[Math.floor(at / lines)]];
    position.setXY(at, x, y);
    uv.setXY(at, x, y);
  }
  return geometry;
}

function buildPart({ body, finish }: WorldShape, { bodies, digest }: Layout): Object3D {
  const object = groupAt(body.pose);
  if (body.shape === 'cylinder') {
    const { radiusM, heightM } = body;
    const aroundM = 2 * Math.PI * radiusM;
    const geometry = cached(`cylinder ${radiusM} ${heightM}`, () =>
      scaleUv(new CylinderGeometry(radiusM, radiusM, heightM, CYLINDER_FACETS).rotateX(Math.PI / 2), aroundM, heightM),
    );
    return object.add(new Mesh(geometry, materialOfFinish(finish, aroundM, heightM)));
  }

  const sidesByMaterial = new Map<SceneMaterial, Patch[]>();
  for (const [sideIndex, side] of sidesOf(body.sizeM).entries()) {
    const [widthM, heightM] = [side.across.length(), side.up.length()];
    let material = materialOfFinish(finish, widthM, heightM);
    if (widthM * heightM >= SMALLEST_SHADED_M2) {
      const [corner, across, up] = [side.corner, side.across, side.up].map((vector) =>
        vector.clone().applyQuaternion(object.quaternion),
      );
      const others = bodies.filter((other) => other !== body);
      material = material.clone();
      material.aoMap = shadeMap({ corner: corner.add(object.position), across, up }, others, 0.08);
      material.aoMap.name = `shade ${digest} ${bodies.indexOf(body)} ${sideIndex}`;
      material.aoMap.repeat.set(1 / widthM, 1 / heightM);
    }
    sidesByMaterial.set(material, [...(sidesByMaterial.get(material) ?? []), side]);
  }
  for (const [material, sides] of sidesByMaterial) object.add(buildMesh(sides, material));
  return object;
}

/** Builds a sheet of paper: the printed face, a white margin around it, and a blank back. */
function buildSheet({ pose, widthM, heightM }: Sheet, print: SceneMaterial, marginM = 0): Object3D {
  const face = cached(`print ${widthM} ${heightM}`, () => new PlaneGeometry(widthM, heightM).rotateZ(-Math.PI / 2));
  const patch = (x: number, y: number, alongX: number, alongY: number): Patch => ({
    corner: new Vector3(x, y, 0),
    across: new Vector3(alongX, 0, 0),
    up: new Vector3(0, alongY, 0),
  });
  const [x, y] = [heightM / 2 + marginM, widthM / 2 + marginM];
  const back = patch(-x, y, 2 * x, -2 * y);
  const margins = [
    patch(-x, -y, 2 * x, marginM),
    patch(-x, widthM / 2, 2 * x, marginM),
    patch(-x, -widthM / 2, marginM, widthM),
    patch(heightM / 2, -widthM / 2, marginM, widthM),
  ];
  const blank = buildMesh(marginM > 0 ? [back, ...margins] : [back], plainMaterial('#ffffff'));
  return groupAt(pose).add(new Mesh(face, print), blank);
}

function groupAt({ position, rotation }: Pose): Group {
  const group = new Group();
  group.position.copy(position);
  group.quaternion.set(rotation.x, rotation.y, rotation.z, rotation.w);
  return group;
}

/** Returns the six sides of a box centred on the origin. On the four vertical sides, `up` points along z. */
function sidesOf({ x, y, z }: Vector): Patch[] {
  const side = (middle: number[], across: number[], up: number[]): Patch => {
    const patch = { corner: new Vector3(...middle), across: new Vector3(...across), up: new Vector3(...up) };
    patch.corner.sub(patch.across).sub(patch.up).divideScalar(2);
    return patch;
  };
  return [
    side([x, 0, 0], [0, y, 0], [0, 0, z]),
    side([-x, 0, 0], [0, -y, 0], [0, 0, z]),
    side([0, y, 0], [-x, 0, 0], [0, 0, z]),
    side([0, -y, 0], [x, 0, 0], [0, 0, z]),
    side([0, 0, z], [x, 0, 0], [0, y, 0]),
    side([0, 0, -z], [x, 0, 0], [0, -y, 0]),
  ];
}

/** Texture coordinates are metres, and start from `cornerUvM`. */
function buildMesh(patches: Patch[], material: SceneMaterial, cornerUvM = 0): Mesh {
  const numbers = patches.map(({ corner, across, up }) => [corner.toArray(), across.toArray(), up.toArray()]);
  return new Mesh(
    cached(`patches ${cornerUvM} ${numbers}`, () => joinPatches(patches, cornerUvM)),
    material,
  );
}

function joinPatches(patches: Patch[], cornerUvM: number): BufferGeometry {
  const positions: number[] = [];
  const uvs: number[] = [];
  for (const { corner, across, up } of patches) {
    for (const v of [0, 1]) {
      for (const u of [0, 1]) {
        positions.push(...corner.clone().addScaledVector(across, u).addScaledVector(up, v));
        uvs.push(cornerUvM + u * across.length(), cornerUvM + v * up.length());
      }
    }
  }
  return new BufferGeometry()
    .setIndex(patches.flatMap((_, patch) => [0, 1, 3, 0, 3, 2].map((vertex) => 4 * patch + vertex)))
    .setAttribute('position', new Float32BufferAttribute(positions, 3))
    .setAttribute('uv', new Float32BufferAttribute(uvs, 2));
}

function scaleUv(geometry: BufferGeometry, scaleU: number, scaleV: number): BufferGeometry {
  const uv = geometry.getAttribute('uv');
  for (let index = 0; index < uv.count; index++) uv.setXY(index, uv.getX(index) * scaleU, uv.getY(index) * scaleV);
  return geometry;
}
