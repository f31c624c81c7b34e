import { effect, signal } from '@preact/signals';
import type { World } from '../../../scenarios/world-model/schema.ts';
import { Path } from '../../viewer/path.ts';
import type { ViewFeed, ViewFrame } from '../../viewer/view-feed.ts';
import { chosenDrone, get } from '../api.ts';
import { connectionCount, feed, lastResetMs } from '../feed.ts';

const world = signal<World | undefined>(undefined);
const frame = signal<ViewFrame | undefined>(undefined);

export const viewFeed: ViewFeed = { world, frame, chaseOffsetM: { x: -1.45, y: 0, z: 0.55 } };

function loadWorld(): () => void {
  void [feed.world.value, connectionCount.value];
  let isLatest = true;
  // If the emulator has gone, the next connection tries again.
  get<World>('world').then(
    (answer) => {
      if (isLatest) world.value = answer;
    },
    () => {},
  );
  return () => {
    isLatest = false;
  };
}

/** Keeps `viewFeed` up to date until the returned function is called. */
export function fillViewFeed(): () => void {
  const path = signal(new Path());
  const erasePath = (): void => {
    path.value = new Path();
  };
  const stops = [
    effect(loadWorld),
    effect(() => {
      void [chosenDrone.value, connectionCount.value];
      erasePath();
    }),
    // `lastResetMs` also becomes undefined when the reset drops out of the event list. That must not erase the path.
    effect(() => void (lastResetMs.value !== undefined && erasePath())),
    effect(() => {
      if (!feed.frame.value) return;
      const { clock, state, drones } = feed.frame.value;
      const followed = chosenDrone.value <= drones.length ? chosenDrone.value - 1 : 0;
      const { position } = drones[followed].pose;
      path.value.add(clock.timeMs, position);
      path.value.dropOldPoints();
      frame.value = {
        drones,
        followed,
        state: { ...state, yawRad: state.attitude.yawRad },
        trails: { flown: path.value.before(Infinity, position) },
        extent: path.value.extent,
        speed: clock.paused ? 0 : clock.speed,
      };
    }),
  ];
  return () => {
    for (const stop of stops) stop();
  };
}
