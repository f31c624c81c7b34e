import * as z from 'zod';
import { checkValue } from '../../scenarios/support/check-value.ts';
import { resolveOptions } from '../../scenarios/support/resolve-options.ts';
import { UsageError } from '../../scenarios/support/usage-error.ts';
import { assembleSimulation } from '../assembly/assemble-simulation.ts';
import type { SimulationSettings } from '../core/options.ts';
import { SIMULATION_RULES } from '../core/options.ts';
import type { Simulation } from '../core/simulation.ts';
import { storedWorldSchema } from './stored-world.ts';

// Settings that can name a file are left out, so that a recording never refers to another file. The world is stored in
// full, and a scenario's actions are recorded as inputs.
const { world: _, scenario: __, expectations: ___, ...STORED_RULES } = SIMULATION_RULES;

const scalar = z.union([z.string(), z.number(), z.boolean()]);
const setupSchema = z.strictObject({
  settings: z.record(z.string(), z.union([scalar, z.array(scalar), z.record(z.string(), scalar)])),
  world: storedWorldSchema,
  configurations: z.array(z.record(z.string(), z.unknown())),
});

/**
 * Returns the simulation's initial state, for the recording's header. The world's images and the drones' files are left
 * out, because navdata does not depend on them.
 */
export function setupOf({ settings, world, drones }: Simulation): object {
  const set = Object.fromEntries(Object.entries(settings.set).map(([key, value]) => [key, String(value)]));
  const stored = Object.entries({ ...settings, set }).filter(([name]) => Object.hasOwn(STORED_RULES, name));
  return {
    settings: Object.fromEntries(stored),
    world: { ...world, images: {} },
    configurations: drones.map(({ io }) => io.flash.config.save()),
  };
}

/** Builds a simulation from the result of `setupOf`. Throws a `UsageError` for any other value. */
export function simulationFrom(setup: unknown): Simulation {
  const { settings: stored, world, configurations } = checkValue(setup, setupSchema, 'setup');
  const settings = {
    ...resolveOptions({}, SIMULATION_RULES),
    ...resolveOptions(stored as object, STORED_RULES),
  } as SimulationSettings;
  if (configurations.length !== settings.drones) throw new UsageError('It needs one configuration for each drone.');
  return assembleSimulation(settings, {
    world,
    restoreFlash({ config }, index) {
      try {
        config.load(configurations[index]);
      } catch (error) {
        throw new UsageError(`In the configuration of drone ${index + 1}, ${(error as Error).message}.`);
      }
    },
  });
}
