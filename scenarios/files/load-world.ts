import { existsSync, readFileSync } from 'node:fs';
import { dirname, parse } from 'node:path';
import { scenarioSchema } from '../runner/schema.ts';
import { UsageError } from '../support/usage-error.ts';
import { type World, worldSchema } from '../world-model/schema.ts';
import { bundledFile } from './package-file.ts';
import { didYouMeanFile } from './similar-files.ts';
import { loadPosterImages } from './world-images.ts';
import { YamlFile } from './yaml-file.ts';

export const BUILT_IN_WORLDS = ['room', 'field', 'course'];

const builtIn: Record<string, World> = {};

/**
 * Loads a built-in world by name, or a world file by path. The result is frozen, because simulations share the data
 * that they derive from it.
 */
export function loadWorld(nameOrPath: string): World {
  if (BUILT_IN_WORLDS.includes(nameOrPath)) {
    // The build converts the files in worlds/ to JSON, because loading them takes as long as the rest of start-up.
    builtIn[nameOrPath] ??= deepFreeze(JSON.parse(readFileSync(bundledFile('worlds', `${nameOrPath}.json`), 'utf8')));
    return builtIn[nameOrPath];
  }
  if (!existsSync(nameOrPath)) {
    throw new UsageError(
      `The world "${nameOrPath}" is neither built in nor a file.${didYouMeanFile(nameOrPath, BUILT_IN_WORLDS)} ` +
        `Use ${BUILT_IN_WORLDS.join(', ')}, or the path of a YAML world file.`,
    );
  }
  return deepFreeze(readWorld(nameOrPath));
}

function deepFreeze<Value extends object>(value: Value): Value {
  for (const inner of Object.values(value)) if (typeof inner === 'object' && inner !== null) deepFreeze(inner);
  return Object.freeze(value);
}

function readWorld(file: string): World {
  const source = new YamlFile(file);
  const { $schema: _, ...world } = source.check(worldSchema, {
    schema: () => scenarioSchema,
    text: 'this is a scenario, not a world. Use --scenario, or the option "scenario".',
  });
  const pictures = loadPosterImages(world.posters, dirname(file));
  if ('problems' in pictures) throw source.errorFor(pictures.problems);
  return { ...world, ...pictures, name: world.name ?? parse(file).name };
}
