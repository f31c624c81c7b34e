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
import type { Frame } from '../../http/feed-types.ts';
import { ROTOR_PLACES } from '../../optics/drone-shape.ts';
import { DroneModel } from '../../scene/drone-model.ts';
import type { Scenery } from './scenery.ts';

type Look = Frame['drones'][number];

/** Far slower than a real rotor, which a screen would show as standing still or turning back. */
const RAD_PER_S_PER_PWM = 0.19;
/** Smooths 30 poses a second into the screen's own rate. */
const EASING_S = 0.04;

/** White in the middle, and clear at the rim. */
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

/** One drone for an onlooker: the model, a glow that shows its LEDs from above, and a shadow that shows its height. */
export class DroneFigure extends Group {
  /** Of the centre of mass, as drawn. */
  readonly place = new Vector3();
  readonly hull: Look['hull'];
  readonly #turn = new Quaternion();
  readonly #model: DroneModel;
  readonly #glows = ROTOR_PLACES.map(() => new Sprite());
  readonly #shadow = new Mesh(
    SHADOW_SHAPE,
    new MeshBasicMaterial({ map: SPOT, color: '#000000', transparent: true, depthWrite: false }),
  );
  readonly #rotorsRad = [0, 0, 0, 0];

  constructor({ hull, pose }: Look) {
    super();
    this.hull = hull;
    this.place.copy(pose.position);
    for (const [index, { x, y }] of ROTOR_PLACES.entries()) {
      this.#glows[index].position.set(x, y, -0.01);
      this.#glows[index].scale.setScalar(0.06);
    }
    this.#model = new DroneModel(hull).add(...this.#glows);
    this.add(this.#model, this.#shadow);
  }

  /** All else is shared with the other figures. */
  override dispose(): void {
    super.dispose();
    this.#shadow.material.dispose();
  }

  /** `wallS` has passed on the screen, and `simulatedS` for the drone. */
  follow(
    { pose: { position, rotation }, motors, leds }: Look,
    scenery: Scenery,
    wallS: number,
    simulatedS: number,
  ): void {
    const share = lagShare(EASING_S, wallS);
    this.place.lerp(position, share);
    this.#turn.slerp(new Quaternion(rotation.x, rotation.y, rotation.z, rotation.w), share);
    for (const [index, pwm] of motors.entries()) {
      this.#rotorsRad[index] += pwm * RAD_PER_S_PER_PWM * simulatedS;
      this.#glows[index].material = GLOWS[leds[index]];
    }
    this.#model.setPose({ position: this.place, rotation: this.#turn }).setRotors(this.#rotorsRad).setLeds(leds);
    const floorM = scenery.floorM(this.place);
    this.#shadow.position.copy(this.place).setZ(floorM + 0.008);
    this.#shadow.material.opacity = 0.5 / (1 + this.place.z - floorM);
  }
}
