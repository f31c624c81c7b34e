import { test as base, type TestAPI, type TestContext, vi } from 'vitest';
import { resolveOptions } from '../../scenarios/support/resolve-options.ts';
import { UsageError } from '../../scenarios/support/usage-error.ts';
import { SIMULATION_RULES } from '../core/options.ts';
import type { Simulation } from '../core/simulation.ts';
import { createSimulation } from '../create-simulation.ts';
import type { Emulator } from '../live/emulator.ts';
import { EMULATOR_RULES, type EmulatorOptions } from '../live/options.ts';
import { startEmulator } from '../start-emulator.ts';
import { droneStatusLines, scenarioFailureLines } from './failure-text.ts';
import { createMemorySocket, type MemorySocket } from './memory-socket.ts';
import { timersAreFake } from './pass-time.ts';
import { followTimers } from './timers.ts';

/** Each fixture is created only for a test that uses it, and lasts until that test ends. */
export interface DroneFixtures {
  /** The options of `emulator` and `simulation`. Set them with `test.override`, or for one test with `test.extend`. */
  droneOptions: EmulatorOptions;
  /**
   * An emulator that runs in real time, on the drone's real port numbers. On Linux and Windows it gets its own loopback
   * address.
   */
  emulator: Emulator;
  /** A simulation that runs on fake timers. The fixture installs them. */
  simulation: Simulation;
  /** Connects a client to `simulation`, in place of a `dgram.Socket`. */
  socket: MemorySocket;
}

type Task = TestContext['task'];

/**
 * Other systems have only one loopback address, 127.0.0.1. The fixture uses the real port numbers there too, so that
 * the same test works everywhere.
 */
const HAS_MANY_LOOPBACK_ADDRESSES = process.platform === 'linux' || process.platform === 'win32';

const testsWithEmulator = new WeakSet<Task>();

const timerConflictError = (): UsageError =>
  new UsageError(
    'The emulator fixture needs real timers, and the simulation fixture needs fake ones. ' +
      'Use emulator without fake timers, or simulation and socket with them.',
  );

function addDronesToFailure({ result }: Task, { drones, scenario }: Emulator | Simulation): void {
  const error = result?.errors?.at(-1);
  if (!error) return;
  const { message = '' } = error;
  const withScenario = [message, ...scenarioFailureLines(scenario, message)].join('\n');
  error.message = [withScenario, ...droneStatusLines(drones, withScenario)].join('\n');
  // Some reporters print the stack in place of the message.
  if (message) error.stack = error.stack?.replace(message, () => error.message);
}

export const test: TestAPI<DroneFixtures> = base.extend<DroneFixtures>({
  droneOptions: {},

  async emulator({ droneOptions, task, onTestFailed }, use) {
    if (timersAreFake()) throw timerConflictError();
    testsWithEmulator.add(task);
    const host = droneOptions.host ?? (HAS_MANY_LOOPBACK_ADDRESSES ? 'auto' : undefined);
    const emulator = await startEmulator({ ...droneOptions, host });
    onTestFailed(() => addDronesToFailure(task, emulator));
    await use(emulator);
    await emulator.close();
  },

  async simulation({ droneOptions, task, onTestFailed }, use) {
    if (testsWithEmulator.has(task)) throw timerConflictError();
    if (task.concurrent) {
      throw new UsageError('Concurrent tests would advance the same fake timers. Run those with a simulation in turn.');
    }
    // Both fixtures share `droneOptions`. The options for sockets and real time are validated, and then dropped.
    resolveOptions(droneOptions, EMULATOR_RULES);
    const simulation = createSimulation(
      Object.fromEntries(Object.entries(droneOptions).filter(([name]) => name in SIMULATION_RULES)),
    );
    const installs = !timersAreFake();
    if (installs) vi.useFakeTimers();
    followTimers(simulation);
    onTestFailed(() => addDronesToFailure(task, simulation));
    await use(simulation);
    if (installs) vi.useRealTimers();
    await simulation.close();
  },

  socket: ({ simulation }, use) => use(createMemorySocket(simulation)),
});
