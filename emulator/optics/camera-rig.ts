import type { Pose } from '../../physics/geometry.ts';
import type { Quadrotor } from '../../physics/quadrotor.ts';
import type { LedColour } from '../../protocol/leds.ts';
import { type OptionRules, resolveOptions } from '../../scenarios/support/resolve-options.ts';
import { type Intrinsics, intrinsicsOf, nearPicture } from './cameras.ts';
import { DRONE_RADIUS_M } from './drone-shape.ts';
import { type Sighting, sightTags, type TagScene, type TagSearch } from './tag-detection.ts';
import type { CameraName, Optics, PictureSize, SeenDrone, StillFormat, View, WorldRenderer } from './view.ts';

/** A drone as cameras know it. It changes as the drone flies. */
export type Flyer = Pick<Quadrotor, 'pose' | 'hull' | 'pwm'>;

/** What a drone's cameras have before them. */
export interface Outlook {
  readonly pictures: WorldRenderer;
  /** All but the drone itself. */
  around(own: Flyer): Omit<TagScene, 'drones'> & { drones: Flyer[] };
  ledsOf(flyer: Flyer): LedColour[];
}

export interface PictureOptions {
  camera?: CameraName;
  /** In pixels. With one side given, the other follows; with neither, the size is that of the default video stream. */
  width?: number;
  height?: number;
}

export interface SnapshotOptions extends PictureOptions {
  format?: StillFormat;
}

const oneOf = <Word extends string>(fallback: Word, other: Word) => ({
  fallback,
  accepts: (value: unknown) => value === fallback || value === other,
  wanted: `${fallback} or ${other}`,
});
const SIDE = {
  fallback: undefined,
  accepts: (value: unknown) => Number.isInteger(value) && (value as number) > 0,
  wanted: 'an even number of pixels',
};

const RULES = {
  camera: oneOf<CameraName>('front', 'bottom'),
  format: oneOf<StillFormat>('png', 'jpeg'),
  width: SIDE,
  height: SIDE,
} satisfies OptionRules<SnapshotOptions>;

const STREAM_SIZES: Record<Optics['model'], Record<CameraName, PictureSize>> = {
  '2.0': { front: { width: 640, height: 360 }, bottom: { width: 640, height: 360 } },
  '1.0': { front: { width: 320, height: 240 }, bottom: { width: 176, height: 144 } },
};

/** A rotor turns about twice between frames, so any angle will do that changes in flight and not at rest. */
const RAD_PER_PWM = 100;

const copyOf = ({ position: at, rotation: { x, y, z, w } }: Pose): Pose => ({
  position: { x: at.x, y: at.y, z: at.z },
  rotation: { x, y, z, w },
});

const even = (length: number): number => Math.max(2 * Math.round(length / 2), 2);

/** The two cameras of one drone. */
export class CameraRig {
  readonly #optics: Optics;
  readonly #own: Flyer;
  readonly #surroundings: Outlook;

  constructor(optics: Optics, own: Flyer, surroundings: Outlook) {
    this.#optics = optics;
    this.#own = own;
    this.#surroundings = surroundings;
  }

  view(camera: CameraName): View {
    // The video of a 1.0 draws one view with both cameras.
    const ahead = nearPicture(this.#bareView('front'), DRONE_RADIUS_M);
    const below = nearPicture(this.#bareView('bottom'), DRONE_RADIUS_M);
    const { drones } = this.#surroundings.around(this.#own);
    const others = drones.filter(({ pose }) => ahead(pose.position) || below(pose.position));
    return { ...this.#bareView(camera), others: others.map((flyer) => this.#lookOf(flyer)) };
  }

  /** How the drone that carries them looks. */
  look(): Omit<SeenDrone, 'rotorsRad'> & { motors: number[] } {
    const { pose, hull, leds } = this.#lookOf(this.#own);
    return { pose, hull, leds, motors: Array.from(this.#own.pwm, Math.round) };
  }

  sightTags(camera: CameraName, search: TagSearch): Sighting[] {
    const size = STREAM_SIZES[this.#optics.model][camera];
    return sightTags(this.#surroundings.around(this.#own), this.#bareView(camera), size, search);
  }

  intrinsics(options: PictureOptions): Intrinsics {
    const { view, size } = this.#frame(options);
    return intrinsicsOf(view, size);
  }

  async snapshot(options: SnapshotOptions): Promise<Buffer> {
    const { view, size, format } = this.#frame(options);
    return this.#surroundings.pictures.still(view, size, format);
  }

  #bareView(camera: CameraName): View {
    return { camera, optics: this.#optics, pose: copyOf(this.#own.pose) };
  }

  #lookOf(flyer: Flyer): SeenDrone {
    const { pose, hull, pwm } = flyer;
    const rotorsRad = [0, 1, 2, 3].map((rotor) => pwm[rotor] * RAD_PER_PWM);
    return { pose: copyOf(pose), hull, rotorsRad, leds: this.#surroundings.ledsOf(flyer) };
  }

  #frame(options: SnapshotOptions): { view: View; size: PictureSize; format: StillFormat } {
    const { camera, format, width, height } = resolveOptions(options, RULES);
    const natural = STREAM_SIZES[this.#optics.model][camera];
    const scale = width === undefined ? (height ?? natural.height) / natural.height : width / natural.width;
    const size = { width: width ?? even(natural.width * scale), height: height ?? even(natural.height * scale) };
    return { view: this.view(camera), size, format };
  }
}
