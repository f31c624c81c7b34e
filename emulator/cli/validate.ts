import { builtInScenarioNames } from '../../scenarios/files/load-scenario.ts';
import { BUILT_IN_WORLDS, loadWorld } from '../../scenarios/files/load-world.ts';
import { YamlFile } from '../../scenarios/files/yaml-file.ts';
import { scenarioSchema } from '../../scenarios/runner/schema.ts';
import { resolveOptions } from '../../scenarios/support/resolve-options.ts';
import { escapeControls, nearest } from '../../scenarios/support/text.ts';
import { UsageError } from '../../scenarios/support/usage-error.ts';
import { worldSchema } from '../../scenarios/world-model/schema.ts';
import { assembleSimulation } from '../assembly/assemble-simulation.ts';
import { withScenario } from '../assembly/scenario-settings.ts';
import type { Drone } from '../core/drone.ts';
import type { SimulationOptions } from '../core/options.ts';
import { SIMULATION_RULES } from '../core/options.ts';
import { checkSteps } from '../core/play-scenario.ts';
import { numeric, type ValidateFlags } from './flags.ts';

const SCENARIO_KEYS = Object.keys(scenarioSchema.shape);
const WORLD_KEYS = Object.keys(worldSchema.shape);

/** Checks every scenario and world file, and gives the exit status. */
export function validate(files: string[], { firmware, world, drones }: ValidateFlags): number {
  if (files.length === 0)
    throw new UsageError('There is no file to check. Name one, as in: ardrone-emulator validate gust.yaml');
  const options = { firmware, world, drones: numeric(drones) } as SimulationOptions;
  // A wrong flag is reported here, so that it is not blamed on the files.
  loadWorld(resolveOptions(options, SIMULATION_RULES).world);
  let status = 0;
  for (const name of files) {
    const errors = errorsOf(() => console.log(`${escapeControls(name)}: a valid ${checkFile(name, options)}`));
    for (const error of errors) console.error(error);
    if (errors.length > 0) status = 2;
  }
  return status;
}

function errorsOf(check: () => unknown): string[] {
  try {
    check();
    return [];
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    return [error.message];
  }
}

function checkFile(name: string, options: SimulationOptions): 'scenario' | 'world' {
  const path = [...builtInScenarioNames(), ...BUILT_IN_WORLDS].includes(name) ? `./${name}` : name;
  const file = new YamlFile(path);
  if (isScenario(file.data)) {
    checkScenario(file, { ...options, scenario: path });
    return 'scenario';
  }
  loadWorld(path);
  return 'world';
}

/** Goes by which kind of file more of the keys belong to, misspelt ones too. A file with only a version is a valid world. */
function isScenario(data: unknown): boolean {
  if (Array.isArray(data)) return true;
  const keys = Object.keys(data ?? {}).map((key) => nearest(key, [...SCENARIO_KEYS, ...WORLD_KEYS]) ?? key);
  const votes = (known: string[]): number => keys.filter((key) => known.includes(key)).length;
  return keys.includes('steps') || votes(SCENARIO_KEYS) > votes(WORLD_KEYS);
}

/** Sets the scenario up as a run would, but goes on after a step that is refused. */
function checkScenario(file: YamlFile, options: SimulationOptions): void {
  const { scenario, settings } = withScenario(resolveOptions(options, SIMULATION_RULES), options);
  const world = loadWorld(settings.world);
  let drones: readonly Drone[] = [];
  const [tooManyDrones] = errorsOf(() => ({ drones } = assembleSimulation(settings, { world })));
  if (tooManyDrones) throw file.errorFor([{ path: ['drones'], text: tooManyDrones }]);
  const errors = scenario?.steps.flatMap((step, index) =>
    errorsOf(() =>
      checkSteps({ ...scenario, steps: [step], errorAt: (_, text) => scenario.errorAt(index, text) }, drones),
    ),
  );
  if (errors?.length) throw new UsageError(errors.join('\n'));
}
