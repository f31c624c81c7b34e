import { existsSync, readdirSync } from 'node:fs';
import { dirname, parse, resolve } from 'node:path';
import type { Scenario } from '../runner/scenario.ts';
import { scenarioOf } from '../runner/scenario.ts';
import type { ScenarioInput } from '../runner/schema.ts';
import { scenarioSchema } from '../runner/schema.ts';
import type { Path } from '../support/check-value.ts';
import { checkValue, formatPath } from '../support/check-value.ts';
import { UsageError } from '../support/usage-error.ts';
import { worldSchema } from '../world-model/schema.ts';
import { BUILT_IN_WORLDS } from './load-world.ts';
import { packageFile } from './package-file.ts';
import { didYouMeanFile } from './similar-files.ts';
import { YamlFile } from './yaml-file.ts';

const BUILT_IN_FOLDER = packageFile('scenarios', 'built-in');

export function builtInScenarioNames(): string[] {
  return readdirSync(BUILT_IN_FOLDER)
    .map((file) => parse(file).name)
    .sort();
}

/** Loads and validates a scenario. `source` is a built-in name, a file's path, or the scenario as an object. */
export function loadScenario(source: string | ScenarioInput): Scenario {
  if (typeof source !== 'string') {
    const scenario = scenarioOf(source, checkValue(source, scenarioSchema, 'scenario'), 'scenario');
    return {
      ...scenario,
      errorAt: (place, text) => new UsageError(`${formatPath(['scenario', ...pathOf(place)])}: ${text}`),
    };
  }
  const path = scenarioPathOf(source);
  const file = new YamlFile(path);
  const read = file.check(scenarioSchema, {
    schema: () => worldSchema,
    text: 'this is a world, not a scenario. Use --world, or the option "world".',
  });
  const scenario = scenarioOf(file.data as ScenarioInput, read, parse(path).name);
  if (read.world !== undefined && !BUILT_IN_WORLDS.includes(read.world)) {
    const worldPath = resolve(dirname(path), read.world);
    scenario.world = existsSync(worldPath)
      ? worldPath
      : BUILT_IN_WORLDS.find((name) => name === read.world?.toLowerCase());
    if (!scenario.world) {
      const hint = didYouMeanFile(read.world, BUILT_IN_WORLDS, dirname(path));
      const text = `world "${read.world}" is neither built in nor a file beside this one.${hint} Use ${BUILT_IN_WORLDS.join(', ')} or a path.`;
      throw file.errorFor([{ path: ['world'], text }]);
    }
  }
  return { ...scenario, errorAt: (place, text) => file.errorFor([{ path: pathOf(place), text }]) };
}

const pathOf = (place: number | Path): Path => (typeof place === 'number' ? ['steps', place] : place);

/** The file of a built-in scenario, or the given path if that exists. */
export function scenarioPathOf(source: string): string {
  const names = builtInScenarioNames();
  const path = names.includes(source) ? resolve(BUILT_IN_FOLDER, `${source}.yaml`) : source;
  if (!existsSync(path)) {
    const cure = didYouMeanFile(source, names) || ' "ardrone-emulator scenarios" lists the built-in ones.';
    throw new UsageError(`The scenario "${source}" is neither built in nor a file.${cure}`);
  }
  return path;
}
