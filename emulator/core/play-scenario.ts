import { checkAt, type Scenario } from '../../scenarios/runner/scenario.ts';
import { type RunOptions, ScenarioRun } from '../../scenarios/runner/scenario-run.ts';
import type { Drone } from './drone.ts';

/**
 * Starts a scenario in place of the `earlier` one. If any step is impossible, it throws and the earlier one keeps
 * running.
 */
export function playScenario(
  scenario: Scenario,
  drones: readonly Drone[],
  { expectations }: RunOptions,
  earlier: ScenarioRun | undefined,
): ScenarioRun {
  checkSteps(scenario, drones);
  earlier?.finish('another scenario was started');
  const { battery } = scenario.drone;
  if (battery !== undefined) for (const drone of drones) drone.apply({ battery: `${battery}%` });
  return new ScenarioRun(scenario, drones, {
    expectations,
    onProgress: ({ label, status, failure }) =>
      drones[0].io.report({ type: 'step', label, status, ...(failure && { message: failure.message }) }),
  });
}

/** Throws at the first step that names a missing drone, or a fault that its drone does not support. */
export function checkSteps(scenario: Scenario, drones: readonly Drone[]): void {
  for (const [index, step] of scenario.steps.entries()) {
    const drone = drones[step.drone - 1];
    if (!drone) {
      throw scenario.errorAt(index, `There is no drone ${step.drone}. Write "drones: ${step.drone}" at the top.`);
    }
    if (step.kind === 'act') checkAt(scenario, index, () => drone.checkAction(step.action));
  }
}
