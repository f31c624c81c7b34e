import { Group, Mesh, MeshBasicMaterial, MeshLambertMaterial, PlaneGeometry, Quaternion } from 'three';
import type { Pose } from '../../physics/geometry.ts';
import { type Hull, ROTOR_LAYOUT } from '../../physics/parameters.ts';
import type { LedColour } from '../../protocol/leds.ts';
import { ROTOR_POSITIONS_M, SHELL_TAG_STYLE, SHELL_TAGS } from '../optics/drone-shape.ts';
import { type Detail, fixedPartsOf, ledFacets, PAINTS, ROTOR_HEIGHT_M, rotorFacets } from './drone-parts.ts';
import { geometryOf, mergeGeometries } from './facets.ts';
import { paint } from './textures/paint.ts';
import { tagPainter } from './textures/tags.ts';

const LED_MATERIALS: Record<LedColour, MeshBasicMaterial> = {
  off: new MeshBasicMaterial({ color: '#34363a' }),
  red: new MeshBasicMaterial({ color: '#ff2018' }),
  green: new MeshBasicMaterial({ color: '#20ff48' }),
  orange: new MeshBasicMaterial({ color: '#ffa010' }),
};
/**
 * The stripes are vertical, so the texture needs few rows. With more, mipmapping would blur the stripes together at a
 * distance.
 */
const TAG_MATERIAL = new MeshLambertMaterial({
  map: paint(64, 4, tagPainter(SHELL_TAG_STYLE.kind, SHELL_TAG_STYLE.color)),
  flatShading: true,
});
const BLADE_COLOR = '#25272c';
/** The rotors' angles at rest. They differ so that the four blades are not parallel. */
const RESTING_RAD = [-0.5, 0.9, -0.9, 0.4];

interface Meshes {
  fixed: Mesh[];
  rotors: Mesh[];
  leds: Mesh[];
}

const templates = new Map<string, Meshes>();

/**
 * An AR.Drone at its true size, for our rasteriser and for WebGLRenderer alike. Its origin is the centre of mass, with x
 * forward and z up. Lists of four run front left, front right, rear right, rear left. Models share their geometry and
 * materials, so there is nothing to dispose of.
 */
export class DroneModel extends Group {
  readonly hull: Hull;
  readonly detail: Detail;
  readonly #rotors: Mesh[];
  readonly #leds: Mesh[];

  constructor(hull: Hull = 'indoor', detail: Detail = 'fine') {
    super();
    const key = `${hull} ${detail}`;
    const template = templates.get(key) ?? buildMeshes(hull, detail);
    templates.set(key, template);
    const copies = (meshes: Mesh[]): Mesh[] => meshes.map((mesh) => mesh.clone());
    this.hull = hull;
    this.detail = detail;
    this.#rotors = copies(template.rotors);
    this.#leds = copies(template.leds);
    this.add(...copies(template.fixed), ...this.#rotors, ...this.#leds).setRotors([0, 0, 0, 0]);
  }

  /** Sets the pose of the centre of mass. */
  setPose({ position, rotation }: Pose): this {
    this.position.copy(position);
    this.quaternion.set(rotation.x, rotation.y, rotation.z, rotation.w).normalize();
    return this;
  }

  /** Sets how far each rotor has turned, in its own direction of rotation. */
  setRotors(turnedRad: ArrayLike<number>): this {
    for (const [index, rotor] of this.#rotors.entries()) {
      rotor.rotation.z = RESTING_RAD[index] - ROTOR_LAYOUT[index].clockwise * turnedRad[index];
    }
    return this;
  }

  /** Sets the LEDs from a list such as a drone's `state.leds`. */
  setLeds(colours: readonly LedColour[]): this {
    for (const [index, led] of this.#leds.entries()) led.material = LED_MATERIALS[colours[index]];
    return this;
  }
}

function buildMeshes(hull: Hull, detail: Detail): Meshes {
  const matt = (color: string): MeshLambertMaterial => new MeshLambertMaterial({ color, flatShading: true });
  const parts = fixedPartsOf(hull, detail);
  const painted = Object.entries(PAINTS).flatMap(([name, color]) => {
    const facets = parts.flatMap(([own, facets]) => (own === name ? facets : []));
    return facets.length > 0 ? new Mesh(geometryOf(facets), matt(color)) : [];
  });
  const stickers = SHELL_TAGS[hull].map(({ pose: { position, rotation }, widthM, heightM }) =>
    new PlaneGeometry(widthM, heightM)
      .rotateZ(-Math.PI / 2)
      .applyQuaternion(new Quaternion(rotation.x, rotation.y, rotation.z, rotation.w))
      .translate(position.x, position.y, position.z),
  );
  const atRotors = (z: number, build: (index: number) => Mesh): Mesh[] =>
    (detail === 'fine' || detail === 'medium' ? ROTOR_POSITIONS_M : []).map(({ x, y }, index) => {
      const mesh = build(index);
      mesh.position.set(x, y, z);
      return mesh;
    });
  return {
    fixed: [...painted, new Mesh(mergeGeometries(stickers), TAG_MATERIAL)],
    rotors: atRotors(
      ROTOR_HEIGHT_M,
      (index) => new Mesh(geometryOf(rotorFacets(ROTOR_LAYOUT[index].clockwise, detail)), matt(BLADE_COLOR)),
    ),
    leds: atRotors(0, () => new Mesh(geometryOf(ledFacets(detail)), LED_MATERIALS.off)),
  };
}
