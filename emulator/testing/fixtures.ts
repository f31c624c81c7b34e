import { test as base, type TestAPI, type TestContext, vi } from 'vitest';
import { resolveOptions } from '../../scenarios/support/resolve-options.ts';
import { UsageError } from '../../scenarios/support/usage-error.ts';
import { SIMULATION_RULES } from '../core/options.ts';
import type { Simulation } from '../core/simulation.ts';
import { createSimulation } from '../create-simulation.ts';
import type { Emulator } from '../live/emulator.ts';
import { EMULATOR_RULES, type EmulatorOptions } from '../live/options.ts';
import { startEmulator } from '../start-emulator.ts';
import { account, unfinished } from './failure-text.ts';
import { createMemorySocket, type MemorySocket } from './memory-socket.ts';
import { timersAreFake } from './pass-time.ts';
import { followTimers } from './timers.ts';

/** Each is made only for a test that names it, and ends with that test. */
export interface DroneFixtures {
  /** For `emulator` and `simulation`. Set them with `test.override`, or for one test with `test.extend`. */
  droneOptions: EmulatorOptions;
  /** On the real ports of a loopback address of its own, in real time. */
  emulator: Emulator;
  /** On fake timers, which it installs. */
  simulation: Simulation;
  /** Connects a client to `simulation`, in place of a `dgram.Socket`. */
  socket: MemorySocket;
}

type Task = TestContext['task'];

/** Elsewhere only 127.0.0.1 answers. The real ports are kept there too, so that a test reads the same everywhere. */
const HAS_SPARE_ADDRESSES = process.platform === 'linux' || process.platform === 'win32';

const inRealTime = new WeakSet<Task>();

const clockClash = (): UsageError =>
  new UsageError(
    'The emulator fixture needs real timers, and the simulation fixture needs fake ones. ' +
      'Use emulator without fake timers, or simulation and socket with them.',
  );

function tellOfDrones({ result }: Task, { drones, scenario }: Emulator | Simulation): void {
  const error = result?.errors?.at(-1);
  if (!error) return;
  const { message = '' } = error;
  const told = [message, ...unfinished(scenario, message)].join('\n');
  error.message = [told, ...account(drones, told)].join('\n');
  // Some reporters print the stack in place of the message.
  if (message) error.stack = error.stack?.replace(message, () => error.message);
}

export const test: TestAPI<DroneFixtures> = base.extend<DroneFixtures>({
  droneOptions: {},

  async emulator({ droneOptions, task, onTestFailed }, use) {
    if (timersAreFake()) throw clockClash();
    inRealTime.add(task);
    const host = droneOptions.host ?? (HAS_SPARE_ADDRESSES ? 'auto' : undefined);
    const emulator = await startEmulator({ ...droneOptions, host });
    onTestFailed(() => tellOfDrones(task, emulator));
    await use(emulator);
    await emulator.close();
  },

  async simulation({ droneOptions, task, onTestFailed }, use) {
    if (inRealTime.has(task)) throw clockClash();
    if (task.concurrent) {
      throw new UsageError('Concurrent tests would advance the same fake timers. Run those with a simulation in turn.');
    }
    // One set of options serves both fixtures, so those about sockets and real time are checked and left out.
    resolveOptions(droneOptions, EMULATOR_RULES);
    const simulation = createSimulation(
      Object.fromEntries(Object.entries(droneOptions).filter(([name]) => name in SIMULATION_RULES)),
    );
    const installs = !timersAreFake();
    if (installs) vi.useFakeTimers();
    followTimers(simulation);
    onTestFailed(() => tellOfDrones(task, simulation));
    await use(simulation);
    if (installs) vi.useRealTimers();
    await simulation.close();
  },

  socket: ({ simulation }, use) => use(createMemorySocket(simulation)),
});
