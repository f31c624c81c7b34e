import type { ScenarioRun } from '../../scenarios/runner/scenario-run.ts';
import type { FlightState } from '../../scenarios/vocabulary/state.ts';
import type { Emulator } from '../live/emulator.ts';

/** A client that is going to exit after its landing has usually done so by then. */
const ON_GROUND_MS = 3000;
/** A scenario with steps left may be waiting to see what the client does next, as after an emergency. */
const ON_GROUND_IN_SCENARIO_MS = 30_000;
const LOOK_PERIOD_MS = 250;

const isDown = (flight: FlightState): boolean => flight === 'landed' || flight === 'emergency';

/** Calls back once, when a drone has flown and every drone has since been on the ground for a while. */
export function whenFlightIsOver(emulator: Emulator, run: ScenarioRun | undefined, callback: () => void): void {
  const { drones, clock, time } = emulator;
  const inAir = new Set(drones.filter(({ state }) => !isDown(state.flight)));
  let downSinceMs: number | undefined;
  for (const drone of drones) {
    drone.on('flight', ({ flight }) => {
      if (!isDown(flight)) inAir.add(drone);
      else if (inAir.delete(drone)) downSinceMs = clock.timeMs;
    });
  }
  const cancel = time.every(LOOK_PERIOD_MS, () => {
    const neededMs = run?.result.status === 'running' ? ON_GROUND_IN_SCENARIO_MS : ON_GROUND_MS;
    if (inAir.size > 0 || downSinceMs === undefined || clock.timeMs - downSinceMs < neededMs) return;
    cancel();
    callback();
  });
  emulator.onClose(cancel);
}
