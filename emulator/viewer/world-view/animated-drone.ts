import {
  CanvasTexture,
  Group,
  Mesh,
  MeshBasicMaterial,
  PlaneGeometry,
  Quaternion,
  Sprite,
  SpriteMaterial,
  Vector3,
} from 'three';
import { lagShare } from '../../../physics/maths.ts';
import type { LedColour } from '../../../protocol/leds.ts';
import { ROTOR_POSITIONS_M } from '../../optics/drone-shape.ts';
import { DroneModel } from '../../scene/drone-model.ts';
import type { DroneLook } from '../view-feed.ts';
import type { Scenery } from './scenery.ts';

/** The rotors are drawn far slower than real ones, which would seem to stand still or turn backwards on a screen. */
const RAD_PER_S_PER_PWM = 0.19;
/** The time constant that smooths the feed's 30 poses a second to the screen's refresh rate. */
const EASING_S = 0.04;
/** The easing has finished once the drawn pose is this close to the true one, in metres and in radians. */
const SETTLED = 0.001;

/** Returns a radial gradient that is white in the middle and transparent at the edge. */
function softSpot(): CanvasTexture {
  const canvas = Object.assign(document.createElement('canvas'), { width: 64, height: 64 });
  const context = canvas.getContext('2d') as CanvasRenderingContext2D;
  const fade = context.createRadialGradient(32, 32, 6, 32, 32, 32);
  fade.addColorStop(0, '#ffff');
  fade.addColorStop(1, '#fff0');
  context.fillStyle = fade;
  context.fillRect(0, 0, 64, 64);
  return new CanvasTexture(canvas);
}

const SPOT = softSpot();
const SHADOW_SHAPE = new PlaneGeometry(0.7, 0.7);
const glow = (color: string, opacity = 0.9): SpriteMaterial =>
  new SpriteMaterial({ map: SPOT, color, opacity, depthTest: false });
const GLOWS: Record<LedColour, SpriteMaterial> = {
  off: glow('#000000', 0),
  red: glow('#ff3020'),
  green: glow('#20ff50'),
  orange: glow('#ffa010'),
};

/** One drone in the 3D view: the model, a glow that shows its LEDs from above, and a shadow that shows its height. */
export class AnimatedDrone extends Group {
  /** The smoothed position of the centre of mass. */
  readonly drawnPosition = new Vector3();
  readonly hull: DroneLook['hull'];
  readonly #drawnRotation = new Quaternion();
  readonly #model: DroneModel;
  readonly #glows = ROTOR_POSITIONS_M.map(() => new Sprite());
  readonly #shadow = new Mesh(
    SHADOW_SHAPE,
    new MeshBasicMaterial({ map: SPOT, color: '#000000', transparent: true, depthWrite: false }),
  );
  readonly #rotorsRad = [0, 0, 0, 0];

  constructor({ hull, pose }: DroneLook) {
    super();
    this.hull = hull;
    this.drawnPosition.copy(pose.position);
    for (const [index, { x, y }] of ROTOR_POSITIONS_M.entries()) {
      this.#glows[index].position.set(x, y, -0.01);
      this.#glows[index].scale.setScalar(0.06);
    }
    this.#model = new DroneModel(hull).add(...this.#glows);
    this.add(this.#model, this.#shadow);
  }

  /** Disposes of the shadow's material only. Everything else is shared with the other drones. */
  override dispose(): void {
    super.dispose();
    this.#shadow.material.dispose();
  }

  /**
   * Eases towards the latest state, and returns whether the drone is still moving. `wallS` and `simulatedS` are the real
   * and simulated time since the last frame.
   */
  follow(
    { pose: { position, rotation }, motors, leds }: DroneLook,
    scenery: Scenery,
    wallS: number,
    simulatedS: number,
  ): boolean {
    const wanted = new Quaternion(rotation.x, rotation.y, rotation.z, rotation.w).normalize();
    const share = lagShare(EASING_S, wallS);
    this.drawnPosition.lerp(position, share);
    this.#drawnRotation.slerp(wanted, share).normalize();
    for (const [index, pwm] of motors.entries()) {
      this.#rotorsRad[index] += pwm * RAD_PER_S_PER_PWM * simulatedS;
      this.#glows[index].material = GLOWS[leds[index]];
    }
    this.#model
      .setPose({ position: this.drawnPosition, rotation: this.#drawnRotation })
      .setRotors(this.#rotorsRad)
      .setLeds(leds);
    const floorM = scenery.surfaceHeightM(this.drawnPosition);
    this.#shadow.position.copy(this.drawnPosition).setZ(floorM + 0.008);
    this.#shadow.material.opacity = 0.5 / (1 + this.drawnPosition.z - floorM);
    const isEasing = Math.max(this.drawnPosition.distanceTo(position), this.#drawnRotation.angleTo(wanted)) > SETTLED;
    return isEasing || (simulatedS > 0 && motors.some((pwm) => pwm > 0));
  }
}
