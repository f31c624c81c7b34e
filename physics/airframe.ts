import { Body, Sphere, Vec3 } from 'cannon-es';
import { Collider, type ColliderKind } from './collider.ts';
import type { Attitude, Vector } from './geometry.ts';
import { rotationOf } from './maths.ts';
import { BODY, COLLIDERS, CONTACT, HULL_MASSES, type Hull, ROTOR_LAYOUT } from './parameters.ts';

/** No collider of either hull reaches farther than this from the centre of mass. */
const BOUNDING_RADIUS_M = Math.hypot(Math.SQRT2 * BODY.armM + COLLIDERS.ring.radiusM, COLLIDERS.ring.upM);

const onEachArm = (kind: ColliderKind): Collider[] =>
  ROTOR_LAYOUT.map(({ front, left }) => new Collider(kind, front * BODY.armM, left * BODY.armM));

/**
 * Sets mass and inertia directly. Cannon's `updateMassProperties`, which `addShape` also calls, would replace the
 * inertia with that of a solid box.
 */
function setMassProperties(body: Body, hull: Hull): void {
  const { massKg, inertiaKgM2 } = HULL_MASSES[hull];
  const { x, y, z } = inertiaKgM2;
  body.mass = massKg;
  body.invMass = 1 / massKg;
  body.inertia.set(x, y, z);
  body.invInertia.set(1 / x, 1 / y, 1 / z);
  body.updateInertiaWorld(true);
}

/** Creates the rigid body. Its sphere is only a bounding volume: collisions use the airframe's colliders. */
export function createAirframe(): Body {
  const body = new Body({
    mass: BODY.massKg,
    shape: new Sphere(BOUNDING_RADIUS_M),
    linearDamping: 0,
    angularDamping: 0,
  });
  setMassProperties(body, 'indoor');
  return body;
}

/** A drone's rigid body and its collision shapes. */
export class Airframe {
  readonly body = createAirframe();
  colliders: readonly Collider[] = [];
  /** The contacts of the last step. `hitMps` is the highest closing speed among them. */
  readonly touch = { grounded: false, rotorStruck: false, hitMps: 0 };
  private currentHull: Hull = 'indoor';

  constructor() {
    this.hull = 'indoor';
  }

  get hull(): Hull {
    return this.currentHull;
  }

  set hull(hull: Hull) {
    this.currentHull = hull;
    setMassProperties(this.body, hull);
    const rotors = onEachArm(hull === 'indoor' ? COLLIDERS.ring : COLLIDERS.rotor);
    this.colliders = [...rotors, ...onEachArm(COLLIDERS.foot), new Collider(COLLIDERS.fuselage, 0, 0)];
  }

  get held(): boolean {
    return this.body.sleepState === Body.SLEEPING;
  }

  /**
   * A held body is put to sleep, because cannon's solver still pushes a static body that has mass, and forces still
   * move a kinematic one.
   */
  set held(held: boolean) {
    if (held) this.body.sleep();
    else this.body.wakeUp();
  }

  /**
   * Puts the airframe at rest on the plane through `position` with this normal. Its centre lies along the normal from
   * `position`.
   */
  place(position: Vector, attitude: Attitude, normal: Vec3): void {
    const { body } = this;
    body.quaternion.copy(rotationOf(attitude));
    body.position.setZero();
    const point = new Vec3();
    const depthsM = this.colliders.map((collider) => {
      collider.updatePose(body);
      collider.deepestPoint(normal, point);
      return collider.paddingM - point.dot(normal);
    });
    new Vec3(position.x, position.y, position.z).addScaledVector(Math.max(...depthsM), normal, body.position);
    body.updateInertiaWorld(true);
    body.velocity.setZero();
    body.angularVelocity.setZero();
  }

  limitSpin(): void {
    const spin = this.body.angularVelocity;
    if (spin.lengthSquared() > CONTACT.maximumSpinRadPerS ** 2)
      spin.scale(CONTACT.maximumSpinRadPerS / spin.length(), spin);
  }
}
