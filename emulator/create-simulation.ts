import { resolveOptions } from '../scenarios/support/resolve-options.ts';
import { assembleSimulation } from './assembly/assemble-simulation.ts';
import { withScenario } from './assembly/scenario-settings.ts';
import type { SimulationOptions } from './core/options.ts';
import { SIMULATION_RULES } from './core/options.ts';
import type { Simulation } from './core/simulation.ts';
/** Makes drones that have no sockets and no clock. The caller hands them datagrams, and advances their time. */
export function createSimulation(options: SimulationOptions = {}): Simulation {
  const { scenario, settings } = withScenario(resolveOptions(options, SIMULATION_RULES), options);
  const simulation = assembleSimulation(settings);
  if (scenario) simulation.play(scenario, settings);
  return simulation;
}
