import { type Solver, Vec3 } from 'cannon-es';
import type { Airframe } from './airframe.ts';
import type { Collider } from './collider.ts';
import { Contact } from './contact.ts';
import { STEP_S } from './maths.ts';
import { type Block, GROUND, type Obstacle } from './obstacles.ts';
import type { Scenery } from './scenery.ts';

/** Extra reach that covers the speed which forces can add within one step. */
const MARGIN_M = 0.003;
/** A safety factor on speed: a hit on one side can swing the other side round faster than the drone was moving. */
const SPEED_FACTOR = 2;
/** The axis of the sweep-and-prune search. It is oblique, so that drones in a row of a grid do not tie on it. */
const SWEEP = new Vec3(Math.cos(0.3), Math.sin(0.3), 0);
const ACROSS = new Vec3(-SWEEP.y, SWEEP.x, 0);
/**
 * When a surface is nearer than this to a collider's core, its normal no longer shows which side the collider came
 * from.
 */
const PENETRATED_M = 0.002;
const OPPOSITE_COSINE = -0.99;

const point = new Vec3();
const normal = new Vec3();
const towardsCentre = new Vec3();

interface SweepEntry {
  airframe: Airframe;
  /** The farthest that any point of the airframe can move in this step. */
  travelM: number;
  /**
   * The square that bounds all the airframe can reach: its start along the sweep axis, its centre across it, and its
   * side.
   */
  fromM: number;
  acrossM: number;
  sideM: number;
  /** Whether the colliders have been moved to the body's pose in this step. That is skipped when nothing is near. */
  posed: boolean;
}

/** Finds the contacts that each drone may have in the coming step, and passes them to cannon's solver. */
export class Collisions {
  private readonly scenery: Scenery;
  private readonly solver: Solver;
  /** Sorted by `fromM`. */
  private readonly entries: SweepEntry[] = [];
  private readonly near: Block[] = [];
  /** A pool of contacts. The first `contactCount` belong to this step. */
  private readonly contacts: Contact[] = [];
  private contactCount = 0;

  constructor(scenery: Scenery, solver: Solver) {
    this.scenery = scenery;
    this.solver = solver;
  }

  add(airframe: Airframe): void {
    this.entries.push({ airframe, travelM: 0, fromM: 0, acrossM: 0, sideM: 0, posed: false });
  }

  /** Submits this step's contacts to the solver. Call it before the bodies move. */
  find(): void {
    const { entries } = this;
    this.contactCount = 0;
    for (let index = 0; index < entries.length; index++) this.updateAndSort(index);
    for (let index = 0; index < entries.length; index++) {
      const one = entries[index];
      for (let next = index + 1; next < entries.length && entries[next].fromM <= one.fromM + one.sideM; next++) {
        const other = entries[next];
        if (2 * Math.abs(one.acrossM - other.acrossM) <= one.sideM + other.sideM) this.collideDrones(one, other);
      }
    }
    // Scenery goes last because the solver satisfies its last constraints best, and a drone must not be pushed through
    // a wall.
    for (const entry of entries) if (!entry.airframe.held) this.collideScenery(entry);
  }

  /** Records on each airframe what it touched, and limits its spin. Call it after the bodies have moved. */
  report(): void {
    for (const { airframe } of this.entries) {
      airframe.touch.grounded = airframe.touch.rotorStruck = false;
      airframe.touch.hitMps = 0;
      airframe.limitSpin();
    }
    for (let index = 0; index < this.contactCount; index++) this.contacts[index].report();
  }

  /**
   * Updates one entry's bounds and does one round of an insertion sort, which is cheap because the order rarely
   * changes.
   */
  private updateAndSort(index: number): void {
    const { entries } = this;
    const entry = entries[index];
    const { position, velocity, angularVelocity, boundingRadius } = entry.airframe.body;
    entry.posed = false;
    entry.travelM = MARGIN_M + SPEED_FACTOR * STEP_S * (velocity.length() + angularVelocity.length() * boundingRadius);
    entry.fromM = position.dot(SWEEP) - boundingRadius - entry.travelM;
    entry.acrossM = position.dot(ACROSS);
    entry.sideM = 2 * (boundingRadius + entry.travelM);
    let place = index;
    for (; place > 0 && entries[place - 1].fromM > entry.fromM; place--) entries[place] = entries[place - 1];
    entries[place] = entry;
  }

  private collideDrones(one: SweepEntry, other: SweepEntry): void {
    const { body } = one.airframe;
    const travelM = one.travelM + other.travelM;
    if (body.position.distanceSquared(other.airframe.body.position) > (2 * body.boundingRadius + travelM) ** 2) return;
    if (one.airframe.held && other.airframe.held) return;
    // Either drone may be knocked into a wall at the speed of the other.
    one.travelM = other.travelM = Math.max(one.travelM, other.travelM);
    for (const collider of posedColliders(one)) {
      for (const otherCollider of posedColliders(other)) {
        if (
          collider.centre.distanceTo(otherCollider.centre) >
          collider.kind.radiusM + otherCollider.kind.radiusM + travelM
        )
          continue;
        const gapM = collider.nearestPoint(otherCollider, point, normal) - collider.paddingM;
        if (gapM < travelM)
          this.submit(
            this.nextContact().between(one.airframe, collider, other.airframe, otherCollider),
            collider,
            gapM,
          );
      }
    }
  }

  private collideScenery(entry: SweepEntry): void {
    const { position, boundingRadius } = entry.airframe.body;
    const count = this.scenery.near(position, boundingRadius + entry.travelM, this.near);
    for (let index = 0; index < count; index++) this.collideObstacle(entry, this.near[index]);
    this.collideObstacle(entry, GROUND);
  }

  private collideObstacle(entry: SweepEntry, obstacle: Obstacle): void {
    const { airframe, travelM } = entry;
    const { position, boundingRadius } = airframe.body;
    const centreM = obstacle.distanceM(position, towardsCentre);
    if (centreM > boundingRadius + travelM) return;
    for (const collider of posedColliders(entry)) {
      let coreM = collider.nearestPoint(obstacle, point, normal);
      if (coreM < PENETRATED_M || normal.dot(towardsCentre) < OPPOSITE_COSINE) {
        // The collider is inside the obstacle or has passed through it. Push it out on the side where the drone's
        // centre is.
        collider.deepestPoint(normal.copy(towardsCentre), point);
        coreM = centreM + point.dot(normal) - position.dot(normal);
      }
      const gapM = coreM - collider.paddingM;
      if (gapM < travelM) this.submit(this.nextContact().between(airframe, collider), collider, gapM);
    }
  }

  private nextContact(): Contact {
    if (this.contactCount === this.contacts.length) this.contacts.push(new Contact());
    return this.contacts[this.contactCount++];
  }

  private submit(contact: Contact, { paddingM }: Collider, gapM: number): void {
    contact.submit(this.solver, point.addScaledVector(-paddingM, normal, point), normal, gapM);
  }
}

function posedColliders(entry: SweepEntry): readonly Collider[] {
  const { colliders, body } = entry.airframe;
  if (!entry.posed) for (const collider of colliders) collider.updatePose(body);
  entry.posed = true;
  return colliders;
}
