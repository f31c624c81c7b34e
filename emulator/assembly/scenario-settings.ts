// A scenario file may choose the world, the seed and the drones. This file reconciles that with the caller's options.

import { resolve } from 'node:path';
import { loadScenario } from '../../scenarios/files/load-scenario.ts';
import type { Scenario } from '../../scenarios/runner/scenario.ts';
import { checkAt } from '../../scenarios/runner/scenario.ts';
import { resolveOptions } from '../../scenarios/support/resolve-options.ts';
import { UsageError } from '../../scenarios/support/usage-error.ts';
import { isSameValue } from '../../scenarios/vocabulary/command-patterns.ts';
import type { Drone } from '../core/drone.ts';
import type { SimulationOptions, SimulationSettings } from '../core/options.ts';
import { SIMULATION_RULES } from '../core/options.ts';
import { applyPresets } from '../firmware/config/presets.ts';
import { ConfigStore } from '../firmware/config/store.ts';
import { PROFILES } from '../firmware/profiles.ts';

type Setting = [name: keyof SimulationOptions, value: unknown];

function settingsOf({ world, seed, drones, drone: { firmware, hull } }: Scenario): Setting[] {
  const settings = Object.entries({ world, seed, drones, firmware, hull }) as Setting[];
  return settings.filter(([, value]) => value !== undefined);
}

/** Loads the scenario that the settings name. Its own settings apply wherever the caller has given no option. */
export function withScenario<Settings extends SimulationSettings>(
  settings: Settings,
  given: SimulationOptions,
): { scenario: Scenario | undefined; settings: Settings } {
  if (settings.scenario === undefined) return { scenario: undefined, settings };
  const scenario = loadScenario(settings.scenario);
  const own = Object.fromEntries(settingsOf(scenario).filter(([name]) => given[name] === undefined));
  const merged = { ...settings, ...own, set: { ...scenario.drone.set, ...settings.set } };
  for (const [name, value] of Object.entries(own)) {
    checkAt(scenario, [name], () => resolveOptions({ [name]: value }, SIMULATION_RULES));
  }
  const profile = PROFILES[merged.firmware];
  for (const [key, value] of Object.entries(scenario.drone.set ?? {})) {
    checkAt(scenario, ['drone', 'set', key], () =>
      applyPresets(new ConfigStore(profile.keys), profile, { [key]: value }),
    );
  }
  return { scenario, settings: merged };
}

/** A simulation that is running cannot change its world or its drones, so they must be what the scenario asks for. */
export function checkSettingsMatch(scenario: Scenario, settings: SimulationSettings, { config }: Drone): void {
  const isMet = ([name, value]: Setting): boolean =>
    settings[name] === value || (name === 'world' && resolve(settings.world) === value);
  const [name, value] =
    settingsOf(scenario).find((wanted) => !isMet(wanted)) ??
    Object.entries(scenario.drone.set ?? {}).find(([key, value]) => !isSameValue(value, config[key])) ??
    [];
  if (name === undefined) return;
  throw new UsageError(
    `The scenario ${scenario.name} needs ${name} ${value}, which is fixed at the start. Start the emulator with this scenario, or take that line out.`,
  );
}
