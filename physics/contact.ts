import { Body, Equation, type Solver, Vec3 } from 'cannon-es';
import type { Airframe } from './airframe.ts';
import type { Collider } from './collider.ts';
import { clampAbs, STEP_S } from './maths.ts';
import { CONTACT } from './parameters.ts';

/** The share of an overlap that one step removes. */
const OVERLAP_RECOVERY = 0.2;
/** The static body that represents the ground and every solid. */
const FIXED = new Body({ type: Body.STATIC });

const arm = new Vec3();
const tangent = new Vec3();
const crossTangent = new Vec3();

/**
 * A constraint on the relative speed of two bodies, at one point and in one direction. In spite of their names,
 * cannon's `minForce` and `maxForce` bound an impulse, and its solver reads them again in each iteration.
 */
class SpeedConstraint extends Equation {
  wantedMps = 0;

  constructor() {
    super(FIXED, FIXED, 0, 0);
    this.eps = 0;
  }

  setJacobian(body: Body, other: Body, point: Vec3, direction: Vec3): void {
    const { jacobianElementA: own, jacobianElementB: others } = this;
    this.bi = body;
    this.bj = other;
    own.spatial.copy(direction);
    point.vsub(body.position, arm);
    arm.cross(direction, own.rotational);
    direction.negate(others.spatial);
    point.vsub(other.position, arm);
    arm.cross(others.spatial, others.rotational);
  }

  override computeB(): number {
    return this.wantedMps - this.computeGW() - STEP_S * this.computeGiMf();
  }
}

/**
 * A speculative contact, for a collider that is near enough to touch something within this step. The collider may close
 * the gap and no more, so it cannot tunnel through a thin wall at any speed. Cannon's own contacts begin only once
 * shapes overlap, and their friction ignores the normal force.
 */
export class Contact extends SpeedConstraint {
  private readonly frictions = [new SpeedConstraint(), new SpeedConstraint()];
  private impulseNs = 0;
  private closingMps = 0;
  private airframe!: Airframe;
  private collider!: Collider;
  private other: Airframe | undefined;
  private otherCollider: Collider | undefined;

  /** Sets the two sides of the contact. Without `other`, the second side is the scenery. */
  between(airframe: Airframe, collider: Collider, other?: Airframe, otherCollider?: Collider): this {
    this.airframe = airframe;
    this.collider = collider;
    this.other = other;
    this.otherCollider = otherCollider;
    return this;
  }

  /** Adds the contact and its two friction constraints to the solver. `normal` points towards the collider. */
  submit(solver: Solver, point: Vec3, normal: Vec3, gapM: number): void {
    const { body } = this.airframe;
    const otherBody = this.other?.body ?? FIXED;
    const { restitution } = this.collider.kind;
    this.impulseNs = 0;
    this.setJacobian(body, otherBody, point, normal);
    this.maxForce = Infinity;
    this.closingMps = -this.computeGW();
    this.wantedMps = gapM > 0 ? -gapM / STEP_S : Math.min((-OVERLAP_RECOVERY * gapM) / STEP_S, CONTACT.escapeMps);
    if (this.closingMps > Math.max(CONTACT.minimumBounceMps, gapM / STEP_S)) {
      // The rebound is capped, because the foam absorbs the rest of a hard hit.
      this.wantedMps = Math.max(this.wantedMps, restitution * Math.min(this.closingMps, CONTACT.hardHitMps));
    }
    solver.equations.push(this);

    normal.tangents(tangent, crossTangent);
    tangent.normalize();
    crossTangent.normalize();
    this.frictions[0].setJacobian(body, otherBody, point, tangent);
    this.frictions[1].setJacobian(body, otherBody, point, crossTangent);
    this.limitFriction();
    solver.equations.push(this.frictions[0], this.frictions[1]);
  }

  override addToWlambda(impulseNs: number): void {
    if (impulseNs === 0) return;
    super.addToWlambda(impulseNs);
    this.impulseNs += impulseNs;
    this.limitFriction();
  }

  /** Records the contact in each airframe's `touch`. Call it after the solver has run. */
  report(): void {
    if (this.impulseNs < 1e-9) return;
    this.recordTouch(this.airframe, this.collider, this.jacobianElementA.spatial);
    if (this.other && this.otherCollider)
      this.recordTouch(this.other, this.otherCollider, this.jacobianElementB.spatial);
  }

  private recordTouch({ touch }: Airframe, { axis, kind }: Collider, push: Vec3): void {
    touch.hitMps = Math.max(touch.hitMps, this.closingMps);
    if (push.z > CONTACT.groundNormalZ) touch.grounded = true;
    if (Math.acos(clampAbs(-push.dot(axis), 1)) < kind.rotorExposedRad) touch.rotorStruck = true;
  }

  private limitFriction(): void {
    for (const friction of this.frictions) {
      friction.maxForce = this.collider.kind.friction * this.impulseNs;
      friction.minForce = -friction.maxForce;
    }
  }
}
