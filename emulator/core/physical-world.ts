import type { Vector } from '../../physics/geometry.ts';
import { STEP_MS } from '../../physics/maths.ts';
import { memoised } from '../../physics/memoised.ts';
import type { Hull } from '../../physics/parameters.ts';
import type { Quadrotor } from '../../physics/quadrotor.ts';
import { PhysicsWorld } from '../../physics/world.ts';
import { UsageError } from '../../scenarios/support/usage-error.ts';
import { withMoved } from '../../scenarios/world-model/moves.ts';
import type { World } from '../../scenarios/world-model/schema.ts';
import { solidsOf, windOf } from '../../scenarios/world-model/shapes.ts';
import type { Impairments } from '../faults/impairments.ts';
import type { Profile } from '../firmware/profiles.ts';
import { startPlaces } from './start-places.ts';

const solidsIn = memoised(solidsOf);
/** A take-off needs about 7 s. */
const LONGEST_TAKE_OFF_MS = 15_000;

interface PhysicalWorldSettings {
  seed: number;
  noise: number;
  drones: number;
  hull: Hull | undefined;
}

/** The physical side of a simulation: the world, its wind and the airframes in it. A reset creates a new instance. */
export class PhysicalWorld {
  /** The world, with its objects at their current positions. */
  world: World;
  readonly physics: PhysicsWorld;
  readonly quadrotors: Quadrotor[];
  readonly #initialWorld: World;
  #moves: Impairments['moves'] = [];

  constructor(world: World, profile: Profile, { seed, noise, drones, hull }: PhysicalWorldSettings) {
    this.world = this.#initialWorld = world;
    this.physics = new PhysicsWorld({ solids: solidsIn(world), seed, noise });
    this.physics.wind = windOf(world);
    const fitted = {
      barometer: profile.model === '2.0',
      magnetometer: profile.hasMagnetometer,
      gps: profile.options.includes('gps'),
    };
    this.quadrotors = this.#startPlaces(drones).map((position) => {
      const start = { position, yawRad: world.start.yawRad, batteryPercent: 100 };
      const quadrotor = this.physics.addQuadrotor({ ...start, hoverHeightM: profile.hoverHeightM, fitted });
      quadrotor.hull = hull ?? quadrotor.hull;
      return quadrotor;
    });
  }

  /**
   * Flies the take-offs that have been started, while the simulation's clock stands still. Rotors, estimates and control
   * loops are then in the state that a real take-off leaves them in.
   */
  finishTakeOffs(): void {
    for (let flownMs = 0; flownMs < LONGEST_TAKE_OFF_MS; flownMs += STEP_MS) {
      this.physics.step();
      if (this.quadrotors.some(({ rotorStopped }) => rotorStopped)) break;
      if (this.quadrotors.every(({ autopilot }) => autopilot.mode === 'holding')) return;
    }
    throw new UsageError(
      `The drone cannot start in a hover, because its take-off fails in the world ${this.world.name}. ` +
        "Clear the space above the world's start, or start on the ground to see what happens.",
    );
  }

  /** Applies the wind and the object moves from the impairments of all drones. */
  applyImpairments(all: readonly Impairments[]): void {
    const wind = windOf(this.#initialWorld);
    for (const { windMps, gustsMps } of all) {
      wind.steadyMps.x += windMps.x;
      wind.steadyMps.y += windMps.y;
      if (gustsMps > 0) wind.gustsMps = Math.hypot(wind.gustsMps, gustsMps);
    }
    this.physics.wind = wind;

    const moves = all.flatMap((impairments) => impairments.moves);
    if (moves.length === this.#moves.length && moves.every((move, index) => move === this.#moves[index])) return;
    this.#moves = moves;
    this.world = moves.reduce((world, { name, ...move }) => withMoved(world, name, move), this.#initialWorld);
    this.physics.setSolids(solidsIn(this.world));
  }

  /**
   * The first drone stands on top of whatever is at the world's start. Each other one stands on the surface below its
   * spot.
   */
  #startPlaces(drones: number): Vector[] {
    const { scenery } = this.physics;
    const start = { ...this.world.start, position: scenery.standingPlace(this.world.start.position).position };
    const [first, ...others] = startPlaces({ ...this.world, start }, drones);
    return [first, ...others.map((spot) => ({ ...spot, z: spot.z - scenery.depthBelowM(spot) }))];
  }
}
