// Between a scenario, which knows only the small interface that it drives, and the settings of a simulation.

import { resolve } from 'node:path';
import { loadScenario } from '../../scenarios/files/load-scenario.ts';
import type { Scenario } from '../../scenarios/runner/scenario.ts';
import { type RunOptions, ScenarioRun } from '../../scenarios/runner/scenario-run.ts';
import type { Path } from '../../scenarios/support/check-value.ts';
import { resolveOptions } from '../../scenarios/support/resolve-options.ts';
import { UsageError } from '../../scenarios/support/usage-error.ts';
import { isSameValue } from '../../scenarios/vocabulary/command-patterns.ts';
import { applyPresets } from '../firmware/config/presets.ts';
import { ConfigStore } from '../firmware/config/store.ts';
import { PROFILES } from '../firmware/profiles.ts';
import { SIMULATION_RULES, type SimulationOptions, type SimulationSettings } from '../live/options.ts';
import type { Drone } from './drone.ts';

function settingOf({ world, seed, drones, drone: { firmware, hull } }: Scenario): [keyof SimulationOptions, unknown][] {
  const setting = Object.entries({ world, seed, drones, firmware, hull }) as [keyof SimulationOptions, unknown][];
  return setting.filter(([, value]) => value !== undefined);
}

/** Loads the scenario that the settings name. What it says counts wherever the caller's own options are silent. */
export function withScenario<Settings extends SimulationSettings>(
  settings: Settings,
  given: SimulationOptions,
): { scenario: Scenario | undefined; settings: Settings } {
  if (settings.scenario === undefined) return { scenario: undefined, settings };
  const scenario = loadScenario(settings.scenario);
  const own = Object.fromEntries(settingOf(scenario).filter(([name]) => given[name] === undefined));
  const merged = { ...settings, ...own, set: { ...scenario.drone.set, ...settings.set } };
  for (const [name, value] of Object.entries(own))
    blame(scenario, [name], () => resolveOptions({ [name]: value }, SIMULATION_RULES));
  const profile = PROFILES[merged.firmware];
  for (const [key, value] of Object.entries(scenario.drone.set ?? {})) {
    blame(scenario, ['drone', 'set', key], () =>
      applyPresets(new ConfigStore(profile.keys), profile, { [key]: value }),
    );
  }
  return { scenario, settings: merged };
}

/** Gives whatever the check refuses its place in the scenario. */
function blame(scenario: Scenario, place: number | Path, check: () => unknown): void {
  try {
    check();
  } catch (error) {
    throw error instanceof UsageError ? scenario.refusal(place, error.message) : error;
  }
}

/** A simulation that is running cannot change its world or its drones, so they must be what the scenario asks for. */
export function checkSetting(scenario: Scenario, settings: SimulationSettings, { config }: Drone): void {
  const isMet = ([name, value]: [keyof SimulationOptions, unknown]): boolean =>
    settings[name] === value || (name === 'world' && resolve(settings.world) === value);
  const [name, value] =
    settingOf(scenario).find((wanted) => !isMet(wanted)) ??
    Object.entries(scenario.drone.set ?? {}).find(([key, value]) => !isSameValue(value, config[key])) ??
    [];
  if (name === undefined) return;
  throw new UsageError(
    `The scenario ${scenario.name} needs ${name} ${value}, which is fixed at the start. Start the emulator with this scenario, or take that line out.`,
  );
}

/** Refuses it at once if any step could not be taken, and leaves the earlier run alone in that case. */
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
      drones[0].board.journal.report({ type: 'step', label, status, ...(failure && { message: failure.message }) }),
  });
}

export function checkSteps(scenario: Scenario, drones: readonly Drone[]): void {
  for (const [index, step] of scenario.steps.entries()) {
    const drone = drones[step.drone - 1];
    if (!drone)
      throw scenario.refusal(index, `There is no drone ${step.drone}. Write "drones: ${step.drone}" at the top.`);
    if (step.kind === 'act') blame(scenario, index, () => drone.faultList.check(step.action));
  }
}
