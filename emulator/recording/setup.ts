import * as z from 'zod';
import { checkValue } from '../../scenarios/support/check-value.ts';
import { resolveOptions } from '../../scenarios/support/resolve-options.ts';
import { UsageError } from '../../scenarios/support/usage-error.ts';
import type { World } from '../../scenarios/world-model/schema.ts';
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

/** Only a report page needs the images of posters, and it can do without them. */
const MOST_IMAGE_CHARACTERS = 500_000;

function imagesThatFit(images: World['images']): World['images'] {
  let room = MOST_IMAGE_CHARACTERS;
  const smallestFirst = Object.entries(images).sort(([, one], [, other]) => one.length - other.length);
  return Object.fromEntries(
    smallestFirst.filter(([, url]) => {
      room -= url.length;
      return room >= 0;
    }),
  );
}

/**
 * Returns the simulation's initial state, for the recording's header. The drones' files are left out. Only the shell
 * makes navdata depend on them, and they are recorded when it is first used.
 */
export function setupOf({ settings, world, drones }: Simulation): object {
  const set = Object.fromEntries(Object.entries(settings.set).map(([key, value]) => [key, String(value)]));
  const stored = Object.entries({ ...settings, set }).filter(([name]) => Object.hasOwn(STORED_RULES, name));
  return {
    settings: Object.fromEntries(stored),
    world: { ...world, images: imagesThatFit(world.images) },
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
