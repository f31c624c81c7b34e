import { GSSolver, NaiveBroadphase, Vec3, World } from 'cannon-es';
import { Airframe } from './airframe.ts';
import { Collisions } from './collisions.ts';
import type { Attitude, Solid, Vector } from './geometry.ts';
import { STEP_S } from './maths.ts';
import { GRAVITY_MPS2 } from './parameters.ts';
import { Quadrotor } from './quadrotor.ts';
import { seededRandom } from './random.ts';
import { Scenery } from './scenery.ts';
import { Air, type Wind } from './wind.ts';

interface WorldOptions {
  solids: readonly Solid[];
  seed: number;
  /** Scales sensor noise, bias and turbulence: 0 is none and 1 is a real drone. */
  noise: number;
}

interface QuadrotorOptions {
  /**
   * The position of the feet. A drone placed inside a solid stands on top of it, and one on a slope tilts with the
   * slope.
   */
  position: Vector;
  /** The heading, clockwise from +x as seen from above. */
  yawRad: number;
  batteryPercent: number;
  hoverHeightM: number;
  /** Which optional sensors are fitted. By default, all are. */
  fitted?: Quadrotor['sensors']['fitted'];
}

const SOLVER = { iterations: 30, tolerance: 1e-6 };

class NoBroadphase extends NaiveBroadphase {
  override collisionPairs(): void {}
}

/**
 * Cannon solves the contacts and integrates the bodies, with no gyroscopic torque. Its broad phase and its collision
 * matrix are disabled, because `Collisions` finds the contacts.
 */
class Dynamics extends World {
  constructor() {
    const solver = Object.assign(new GSSolver(), SOLVER);
    super({ gravity: new Vec3(0, 0, -GRAVITY_MPS2), broadphase: new NoBroadphase(), solver });
  }

  override collisionMatrixTick(): void {}
}

/** The attitude of a drone that stands on a surface with this normal. */
function standingAttitude(normal: Vector, yawRad: number): Attitude {
  const forward = normal.x * Math.cos(yawRad) - normal.y * Math.sin(yawRad);
  const left = normal.x * Math.sin(yawRad) + normal.y * Math.cos(yawRad);
  return { rollRad: Math.asin(0 - left), pitchRad: Math.atan2(0 - forward, normal.z), yawRad };
}

export class PhysicsWorld {
  wind: Wind = { steadyMps: { x: 0, y: 0, z: 0 }, gustsMps: 0 };
  readonly scenery: Scenery;
  private readonly dynamics = new Dynamics();
  private readonly collisions: Collisions;
  private readonly air: Air;
  private readonly quadrotors: Quadrotor[] = [];
  private readonly seed: number;
  private readonly noise: number;

  constructor({ solids, seed, noise }: WorldOptions) {
    this.seed = seed;
    this.noise = noise;
    this.scenery = new Scenery(solids);
    this.collisions = new Collisions(this.scenery, this.dynamics.solver);
    this.air = new Air(seededRandom(seed, 'gusts'));
  }

  addQuadrotor({ position, yawRad, batteryPercent, hoverHeightM, fitted }: QuadrotorOptions): Quadrotor {
    const name = `quadrotor ${this.quadrotors.length}`;
    const noise = { scale: this.noise, stream: (purpose: string) => seededRandom(this.seed, `${name}/${purpose}`) };
    const airframe = new Airframe();
    this.dynamics.addBody(airframe.body);
    this.collisions.add(airframe);
    const quadrotor = new Quadrotor({ airframe, scenery: this.scenery, noise, batteryPercent, hoverHeightM });
    Object.assign(quadrotor.sensors.fitted, fitted);
    const footing = this.scenery.standingPlace(position);
    quadrotor.place({ ...footing, attitude: standingAttitude(footing.normal, yawRad) });
    quadrotor.windMps.copy(this.air.velocityMps);
    this.quadrotors.push(quadrotor);
    return quadrotor;
  }

  /**
   * Replaces the solids at once. A solid that now overlaps a drone pushes it out gently, which does not count as a hit.
   */
  setSolids(solids: readonly Solid[]): void {
    this.scenery.setSolids(solids);
  }

  /** Advances everything by `STEP_MS`. */
  step(): void {
    const { air, quadrotors } = this;
    if (air.step(this.wind)) for (const { windMps } of quadrotors) windMps.copy(air.velocityMps);
    for (const quadrotor of quadrotors) quadrotor.act();
    this.collisions.find();
    this.dynamics.step(STEP_S);
    this.collisions.report();
    for (const quadrotor of quadrotors) quadrotor.sense();
  }
}
