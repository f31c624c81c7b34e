import { loadScenario } from '../../scenarios/files/load-scenario.ts';
import { loadWorld } from '../../scenarios/files/load-world.ts';
import type { Scenario } from '../../scenarios/runner/scenario.ts';
import type { ScenarioInput } from '../../scenarios/runner/schema.ts';
import type { Drone } from '../core/drone.ts';
import type { SimulationSettings } from '../core/options.ts';
import type { SimulationParts } from '../core/simulation.ts';
import { Simulation } from '../core/simulation.ts';
import { Renderer } from '../render/renderer.ts';
import { checkSettingsMatch } from './scenario-settings.ts';
/** Builds a simulation, and gives it what the core cannot make by itself: files from disk, and a renderer. */
export function assembleSimulation(
  settings: SimulationSettings,
  { world = loadWorld(settings.world), restoreFlash }: Partial<Pick<SimulationParts, 'world' | 'restoreFlash'>> = {},
): Simulation {
  const loadScenarioFor = (source: string | ScenarioInput, drone: Drone): Scenario => {
    const scenario = loadScenario(source);
    checkSettingsMatch(scenario, settings, drone);
    return scenario;
  };
  return new Simulation(settings, { world, pictures: new Renderer(world), loadScenarioFor, restoreFlash });
}
