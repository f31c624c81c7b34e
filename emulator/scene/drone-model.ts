import { Group, Mesh, MeshBasicMaterial, MeshLambertMaterial, PlaneGeometry, Quaternion } from 'three';
import type { Pose } from '../../physics/geometry.ts';
import { type Hull, ROTOR_LAYOUT } from '../../physics/parameters.ts';
import type { LedColour } from '../../protocol/leds.ts';
import { ROTOR_PLACES, SHELL_LOOK, SHELL_TAGS } from '../optics/drone-shape.ts';
import { type Detail, ledFacets, PAINTS, piecesOf, ROTOR_HEIGHT_M, rotorFacets } from './drone-parts.ts';
import { geometryOf, joined } from './facets.ts';
import { paint } from './textures/paint.ts';
import { tagPainter } from './textures/tags.ts';

const LIGHTS: Record<LedColour, MeshBasicMaterial> = {
  off: new MeshBasicMaterial({ color: '#34363a' }),
  red: new MeshBasicMaterial({ color: '#ff2018' }),
  green: new MeshBasicMaterial({ color: '#20ff48' }),
  orange: new MeshBasicMaterial({ color: '#ffa010' }),
};
/** Few rows, since the stripes are upright: with more, filtering would blur them together at a distance. */
const STICKER = new MeshLambertMaterial({
  map: paint(64, 4, tagPainter(SHELL_LOOK.kind, SHELL_LOOK.color)),
  flatShading: true,
});
const BLADE_COLOR = '#25272c';
/** So that the four blades do not stand in line. */
const RESTING_RAD = [-0.5, 0.9, -0.9, 0.4];

interface Meshes {
  fixed: Mesh[];
  rotors: Mesh[];
  leds: Mesh[];
}

const originals = new Map<string, Meshes>();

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
    const original = originals.get(key) ?? buildMeshes(hull, detail);
    originals.set(key, original);
    const copies = (meshes: Mesh[]): Mesh[] => meshes.map((mesh) => mesh.clone());
    this.hull = hull;
    this.detail = detail;
    this.#rotors = copies(original.rotors);
    this.#leds = copies(original.leds);
    this.add(...copies(original.fixed), ...this.#rotors, ...this.#leds).setRotors([0, 0, 0, 0]);
  }

  /** Of the centre of mass. */
  setPose({ position, rotation }: Pose): this {
    this.position.copy(position);
    this.quaternion.set(rotation.x, rotation.y, rotation.z, rotation.w).normalize();
    return this;
  }

  /** How far each rotor has turned, in its own direction. */
  setRotors(turnedRad: ArrayLike<number>): this {
    for (const [index, rotor] of this.#rotors.entries()) {
      rotor.rotation.z = RESTING_RAD[index] - ROTOR_LAYOUT[index].clockwise * turnedRad[index];
    }
    return this;
  }

  /** As in a drone's `state.leds`. */
  setLeds(colours: readonly LedColour[]): this {
    for (const [index, led] of this.#leds.entries()) led.material = LIGHTS[colours[index]];
    return this;
  }
}

function buildMeshes(hull: Hull, detail: Detail): Meshes {
  const matt = (color: string): MeshLambertMaterial => new MeshLambertMaterial({ color, flatShading: true });
  const pieces = piecesOf(hull, detail);
  const painted = Object.entries(PAINTS).flatMap(([name, color]) => {
    const facets = pieces.flatMap(([own, facets]) => (own === name ? facets : []));
    return facets.length > 0 ? new Mesh(geometryOf(facets), matt(color)) : [];
  });
  const stickers = SHELL_TAGS[hull].map(({ pose: { position, rotation }, widthM, heightM }) =>
    new PlaneGeometry(widthM, heightM)
      .rotateZ(-Math.PI / 2)
      .applyQuaternion(new Quaternion(rotation.x, rotation.y, rotation.z, rotation.w))
      .translate(position.x, position.y, position.z),
  );
  const atRotors = (z: number, build: (index: number) => Mesh): Mesh[] =>
    (detail === 'fine' || detail === 'medium' ? ROTOR_PLACES : []).map(({ x, y }, index) => {
      const mesh = build(index);
      mesh.position.set(x, y, z);
      return mesh;
    });
  return {
    fixed: [...painted, new Mesh(joined(stickers), STICKER)],
    rotors: atRotors(
      ROTOR_HEIGHT_M,
      (index) => new Mesh(geometryOf(rotorFacets(ROTOR_LAYOUT[index].clockwise, detail)), matt(BLADE_COLOR)),
    ),
    leds: atRotors(0, () => new Mesh(geometryOf(ledFacets(detail)), LIGHTS.off)),
  };
}
