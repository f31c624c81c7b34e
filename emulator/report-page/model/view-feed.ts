import { computed, type ReadonlySignal } from '@preact/signals';
import { RAD_PER_DEG } from '../../../physics/maths.ts';
import { type Move, withMoved } from '../../../scenarios/world-model/moves.ts';
import type { World } from '../../../scenarios/world-model/schema.ts';
import { countUntil } from '../../viewer/count-until.ts';
import { type Extent, widenExtent } from '../../viewer/path.ts';
import type { ViewFeed, ViewFrame } from '../../viewer/view-feed.ts';
import { faultsOf } from './lanes.ts';
import type { Player } from './player.ts';
import { lookAt, pathOf, poseAt, sampleAt } from './samples.ts';

/** From behind and to the right, so that the path does not run straight into the picture. */
const CHASE_OFFSET_M = { x: -1.7, y: -0.9, z: 0.75 };

/** Returns the world at the playhead. It changes only where a `move` fault begins or ends. */
function followWorld({ flight, timeMs }: Player): ReadonlySignal<World> {
  const moves = flight.drones.flatMap(faultsOf).filter(({ action }) => action.move);
  const changesMs = moves.flatMap(({ fromMs, toMs }) => [fromMs, toMs]).sort((one, other) => one - other);
  const changedMs = computed(() => changesMs[countUntil(changesMs, timeMs.value, Number) - 1] ?? -Infinity);
  return computed(() =>
    moves
      .filter(({ fromMs, toMs }) => fromMs <= changedMs.value && changedMs.value < toMs)
      .reduce((world, { action }) => {
        const { name, ...move } = action.move as Move & { name: string };
        return withMoved(world, name, move);
      }, flight.world),
  );
}

const joinExtents = (one: Extent, { minX, minY, maxX, maxY }: Extent): Extent =>
  widenExtent(widenExtent({ ...one }, { x: minX, y: minY }), { x: maxX, y: maxY });

function frameOf(player: Player): ViewFrame {
  const { flight, baseline } = player;
  const [sample, followed, { truth }] = [player.sample.value, player.droneIndex.value, player.drone.value];
  const timeMs = flight.startMs + sample * flight.sampleMs;
  const drones = flight.drones.map((drone) => lookAt(drone, sample));
  const { position } = drones[followed].pose;
  const path = pathOf(flight, followed);
  const usualPath = baseline && pathOf(baseline, followed);
  return {
    drones,
    followed,
    state: {
      flight: truth.flight[sample],
      emergency: truth.emergency[sample],
      powered: truth.powered[sample],
      yawRad: truth.yawDeg[sample] * RAD_PER_DEG,
    },
    baseline: baseline && poseAt(baseline.drones[followed], sampleAt(baseline, timeMs)),
    trails: {
      flown: path.before(timeMs, position),
      ahead: path.after(timeMs, position),
      baseline: usualPath?.around(timeMs),
    },
    extent: usualPath ? joinExtents(path.extent, usualPath.extent) : path.extent,
    speed: player.isPlaying.value ? player.speed.value : 0,
  };
}

export const viewFeedOf = (player: Player): ViewFeed => ({
  world: followWorld(player),
  frame: computed(() => frameOf(player)),
  chaseOffsetM: CHASE_OFFSET_M,
});
