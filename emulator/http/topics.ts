import { randomUUID } from 'node:crypto';
import { RAD_PER_DEG } from '../../physics/maths.ts';
import { memoised } from '../../physics/memoised.ts';
import { packageVersion } from '../../scenarios/files/package-file.ts';
import type { World } from '../../scenarios/world-model/schema.ts';
import type { Drone } from '../core/drone.ts';
import type { Emulator } from '../live/emulator.ts';
import { reachableAddress } from '../network/addresses.ts';
import type { Axes, EmulatorInfo, Feed, FeedFrame } from './feed-types.ts';
import { pilotOf } from './pilot.ts';

const MAX_RECENT_ENTRIES = 60;

const idOf = memoised<World, string>(() => randomUUID());

export function aboutOf({ drone, endpoints, simulation }: Emulator): EmulatorInfo {
  const { model, version } = drone.io.profile;
  const drones = endpoints.map(({ host, ports }) => ({ host: reachableAddress(host), ports }));
  return { version: packageVersion(), model, firmware: version, world: simulation.settings.world, drones };
}

export const clockOf = ({ clock: { timeMs, speed, paused } }: Emulator): FeedFrame['clock'] => ({
  timeMs,
  speed,
  paused,
});

export function frameOf(emulator: Emulator, drone: Drone): FeedFrame {
  const drones = emulator.drones.map((each) => each.inspect().appearance);
  return { clock: clockOf(emulator), state: drone.state, axes: axesOf(drone), drones };
}

function axesOf(drone: Drone): Axes {
  const { rollRad, pitchRad, climbMps, yawRadPerS } = drone.inspect().response;
  const inDegrees = ([wanted, actual]: [number, number]): [number, number] => [
    wanted / RAD_PER_DEG,
    actual / RAD_PER_DEG,
  ];
  return { rollDeg: inDegrees(rollRad), pitchDeg: inDegrees(pitchRad), climbMps, yawDegPerS: inDegrees(yawRadPerS) };
}

/** Returns a reader function for each part of the feed other than `frame`. These parts change seldom. */
export function topicsOf(
  emulator: Emulator,
  drone: Drone,
): { [Name in Exclude<keyof Feed, 'frame'>]: () => Feed[Name] } {
  const about = aboutOf(emulator);
  const pilot = pilotOf(emulator, drone);
  const initialConfig = new Map(drone.initialConfig);
  return {
    emulator: () => about,
    world: () => idOf(emulator.world),
    pilot: () => ({ holder: pilot.holder, lastHolder: pilot.lastHolder, isFlyingDemo: pilot.isFlyingDemo }),
    // Keep the latest commands, and any older one that was still being repeated when they began.
    commands: () =>
      drone.commands.filter(
        ({ lastMs }, index, all) =>
          index >= all.length - MAX_RECENT_ENTRIES || lastMs >= all[all.length - MAX_RECENT_ENTRIES].firstMs,
      ),
    events: () => drone.events.slice(-MAX_RECENT_ENTRIES),
    findings: () => drone.findings,
    faults: () => drone.faults,
    config: () =>
      drone.io.flash.config.entries().map(([key, value]) => {
        const initial = initialConfig.get(key);
        // Read-only keys are not marked as changed, because the drone updates some by itself, such as
        // general:flying_time.
        return initial === value || drone.io.flash.config.key(key)?.access === 'r'
          ? { key, value }
          : { key, value, initial };
      }),
    scenario: () =>
      emulator.scenario ? { ...emulator.scenario.result, because: emulator.scenario.step?.because } : null,
  };
}
