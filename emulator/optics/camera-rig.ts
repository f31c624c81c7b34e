import type { Pose } from '../../physics/geometry.ts';
import type { Quadrotor } from '../../physics/quadrotor.ts';
import type { LedColour } from '../../protocol/leds.ts';
import { type OptionRules, resolveOptions } from '../../scenarios/support/resolve-options.ts';
import { type Intrinsics, intrinsicsOf, sphereInViewTest } from './cameras.ts';
import { DRONE_RADIUS_M } from './drone-shape.ts';
import { detectTags, type TagDetection, type TagScene, type TagSearch } from './tag-detection.ts';
import type { CameraName, DroneAppearance, Optics, PictureSize, StillFormat, View, WorldRenderer } from './view.ts';

/** The part of a drone's physics that determines how it looks. It is a live object, not a copy. */
export type DroneBody = Pick<Quadrotor, 'pose' | 'hull' | 'pwm'>;

/** What a `CameraRig` needs from the world that it looks at. */
export interface CameraWorld {
  readonly pictures: WorldRenderer;
  /** Returns the tags, the obstacles and every drone except `own`. */
  sceneAround(own: DroneBody): Omit<TagScene, 'drones'> & { drones: DroneBody[] };
  ledsOf(drone: DroneBody): LedColour[];
}

export interface PictureOptions {
  camera?: CameraName;
  /**
   * The size in pixels. If only one side is given, the other keeps the aspect ratio. If neither is given, the size is
   * that of the default video stream.
   */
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
const SIDE_RULE = {
  fallback: undefined,
  accepts: (value: unknown) => Number.isInteger(value) && (value as number) > 0,
  wanted: 'an even number of pixels',
};

const OPTION_RULES = {
  camera: oneOf<CameraName>('front', 'bottom'),
  format: oneOf<StillFormat>('png', 'jpeg'),
  width: SIDE_RULE,
  height: SIDE_RULE,
} satisfies OptionRules<SnapshotOptions>;

export const STREAM_SIZES: Record<Optics['model'], Record<CameraName, PictureSize>> = {
  '2.0': { front: { width: 640, height: 360 }, bottom: { width: 640, height: 360 } },
  '1.0': { front: { width: 320, height: 240 }, bottom: { width: 176, height: 144 } },
};

/**
 * Derives the drawn angle of a rotor from its PWM. A real rotor turns about twice between frames, so any angle will do,
 * as long as it changes in flight and stays fixed at rest.
 */
const RAD_PER_PWM = 100;

const copyPose = ({ position: at, rotation: { x, y, z, w } }: Pose): Pose => ({
  position: { x: at.x, y: at.y, z: at.z },
  rotation: { x, y, z, w },
});

const roundToEven = (length: number): number => Math.max(2 * Math.round(length / 2), 2);

/** The two cameras of one drone. */
export class CameraRig {
  readonly #optics: Optics;
  readonly #own: DroneBody;
  readonly #world: CameraWorld;

  constructor(optics: Optics, own: DroneBody, world: CameraWorld) {
    this.#optics = optics;
    this.#own = own;
    this.#world = world;
  }

  view(camera: CameraName): View {
    // The video of an AR.Drone 1.0 renders one view with both cameras, so include the drones that either may see.
    const mayShowInFront = sphereInViewTest(this.#viewWithoutDrones('front'), DRONE_RADIUS_M);
    const mayShowBelow = sphereInViewTest(this.#viewWithoutDrones('bottom'), DRONE_RADIUS_M);
    const { drones } = this.#world.sceneAround(this.#own);
    const others = drones.filter(({ pose }) => mayShowInFront(pose.position) || mayShowBelow(pose.position));
    return { ...this.#viewWithoutDrones(camera), others: others.map((drone) => this.#appearanceOf(drone)) };
  }

  /** Returns the appearance of the drone that carries these cameras. */
  appearance(): Omit<DroneAppearance, 'rotorsRad'> & { motors: number[] } {
    const { pose, hull, leds } = this.#appearanceOf(this.#own);
    return { pose, hull, leds, motors: Array.from(this.#own.pwm, Math.round) };
  }

  detectTags(camera: CameraName, search: TagSearch): TagDetection[] {
    const size = STREAM_SIZES[this.#optics.model][camera];
    return detectTags(this.#world.sceneAround(this.#own), this.#viewWithoutDrones(camera), size, search);
  }

  intrinsics(options: PictureOptions): Intrinsics {
    const { view, size } = this.#resolvePicture(options);
    return intrinsicsOf(view, size);
  }

  async snapshot(options: SnapshotOptions): Promise<Buffer> {
    const { view, size, format } = this.#resolvePicture(options);
    return this.#world.pictures.still(view, size, format);
  }

  #viewWithoutDrones(camera: CameraName): View {
    return { camera, optics: this.#optics, pose: copyPose(this.#own.pose) };
  }

  #appearanceOf(drone: DroneBody): DroneAppearance {
    const { pose, hull, pwm } = drone;
    const rotorsRad = [0, 1, 2, 3].map((rotor) => pwm[rotor] * RAD_PER_PWM);
    return { pose: copyPose(pose), hull, rotorsRad, leds: this.#world.ledsOf(drone) };
  }

  #resolvePicture(options: SnapshotOptions): { view: View; size: PictureSize; format: StillFormat } {
    const { camera, format, width, height } = resolveOptions(options, OPTION_RULES);
    const streamSize = STREAM_SIZES[this.#optics.model][camera];
    const scale = width === undefined ? (height ?? streamSize.height) / streamSize.height : width / streamSize.width;
    const size = {
      width: width ?? roundToEven(streamSize.width * scale),
      height: height ?? roundToEven(streamSize.height * scale),
    };
    return { view: this.view(camera), size, format };
  }
}
