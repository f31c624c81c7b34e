import * as z from 'zod';
import { checkValue } from '../../scenarios/support/check-value.ts';
import { resolveOptions } from '../../scenarios/support/resolve-options.ts';
import { UsageError } from '../../scenarios/support/usage-error.ts';
import { assembleSimulation } from '../assembly/assemble-simulation.ts';
import type { SimulationSettings } from '../core/options.ts';
import { SIMULATION_RULES } from '../core/options.ts';
import type { Simulation } from '../core/simulation.ts';
import { storedWorldSchema } from './stored-world.ts';

// No setting may name a file: the world is stored whole, and all that a scenario does is among the inputs.
const { world: _, scenario: __, expectations: ___, ...STORED_RULES } = SIMULATION_RULES;

const plain = z.union([z.string(), z.number(), z.boolean()]);
const setupSchema = z.strictObject({
  settings: z.record(z.string(), z.union([plain, z.array(plain), z.record(z.string(), plain)])),
  world: storedWorldSchema,
  configurations: z.array(z.record(z.string(), z.unknown())),
});

/** All that a simulation starts from. Navdata depends neither on the world's images nor on the drones' files. */
export function setupOf({ settings, world, drones }: Simulation): object {
  const set = Object.fromEntries(Object.entries(settings.set).map(([key, value]) => [key, String(value)]));
  const stored = Object.entries({ ...settings, set }).filter(([name]) => Object.hasOwn(STORED_RULES, name));
  return {
    settings: Object.fromEntries(stored),
    world: { ...world, images: {} },
    configurations: drones.map(({ io }) => io.flash.config.save()),
  };
}

/** Takes what `setupOf` gave, and refuses anything else. */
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
