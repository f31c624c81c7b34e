import type { Vector } from '../../physics/geometry.ts';
import { memoised } from '../../physics/memoised.ts';
import type { Hull } from '../../physics/parameters.ts';
import type { Quadrotor } from '../../physics/quadrotor.ts';
import { PhysicsWorld } from '../../physics/world.ts';
import { withMoved } from '../../scenarios/world-model/moves.ts';
import { solidsOf, windOf } from '../../scenarios/world-model/parts.ts';
import type { World } from '../../scenarios/world-model/schema.ts';
import type { Impairments } from '../faults/impairments.ts';
import type { Profile } from '../firmware/profiles.ts';
import { startPlaces } from './start-places.ts';

const solidsIn = memoised(solidsOf);

interface StageSettings {
  seed: number;
  noise: number;
  drones: number;
  hull: Hull | undefined;
}

/** The physical side of a simulation, from its start or a reset on: the world, its wind, and the airframes in it. */
export class PhysicalWorld {
  /** With things where they are now. */
  world: World;
  readonly physics: PhysicsWorld;
  readonly quadrotors: Quadrotor[];
  readonly #unmoved: World;
  #moves: Impairments['moves'] = [];

  constructor(world: World, profile: Profile, { seed, noise, drones, hull }: StageSettings) {
    this.world = this.#unmoved = world;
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

  /** Takes the impairments of every drone. */
  follow(all: readonly Impairments[]): void {
    const wind = windOf(this.#unmoved);
    for (const { windMps, gustsMps } of all) {
      wind.steadyMps.x += windMps.x;
      wind.steadyMps.y += windMps.y;
      if (gustsMps > 0) wind.gustsMps = Math.hypot(wind.gustsMps, gustsMps);
    }
    this.physics.wind = wind;

    const moves = all.flatMap((impairments) => impairments.moves);
    if (moves.length === this.#moves.length && moves.every((move, index) => move === this.#moves[index])) return;
    this.#moves = moves;
    this.world = moves.reduce((world, { name, ...move }) => withMoved(world, name, move), this.#unmoved);
    this.physics.setSolids(solidsIn(this.world));
  }

  /** The first is on top of whatever is at the world's start, and the others stand on what is below their spots. */
  #startPlaces(drones: number): Vector[] {
    const { scenery } = this.physics;
    const start = { ...this.world.start, position: scenery.standingPlace(this.world.start.position).position };
    const [first, ...others] = startPlaces({ ...this.world, start }, drones);
    return [first, ...others.map((spot) => ({ ...spot, z: spot.z - scenery.depthBelowM(spot) }))];
  }
}
