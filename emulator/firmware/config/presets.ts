import { UsageError } from '../../../scenarios/support/usage-error.ts';
import type { Profile } from '../profiles.ts';
import { type ConfigStore, ID_PATTERN, idCategoryOf } from './store.ts';
import { hintForUnknownKey } from './unknown-key.ts';
import { checkConfigValue } from './value-rules.ts';

export type Presets = Record<string, string | number | boolean>;

/** These keys decide where other keys are stored, so they are applied first. */
const APPLIED_FIRST = ['custom:session_id', 'custom:profile_id', 'custom:application_id', 'control:outdoor'].reverse();

/** Sets the configuration values that a drone starts with. Even read-only keys may be set. */
export function applyPresets(config: ConfigStore, profile: Profile, presets: Presets): void {
  const entries = Object.entries(presets).map(([name, value]) => [name.toLowerCase(), String(value)]);
  for (const [name, value] of entries.sort(([a], [b]) => APPLIED_FIRST.indexOf(b) - APPLIED_FIRST.indexOf(a))) {
    const key = config.key(name);
    if (!key) {
      const hint =
        hintForUnknownKey(name, config.names) ||
        ' Keys look like control:altitude_max; docs/reference/configuration.md lists them.';
      throw new UsageError(`Firmware ${profile.version} has no key ${name} to set.${hint}`);
    }
    const category = idCategoryOf(name);
    if (category) {
      if (!ID_PATTERN.test(value)) throw new UsageError(`Cannot set ${name} to "${value}". Use 8 hexadecimal digits.`);
      config.switchTo(category, value);
      continue;
    }
    const verdict = checkConfigValue(key, value, profile);
    if ('refusal' in verdict) throw new UsageError(`Cannot set ${name}: ${verdict.refusal}. Give it a value that is.`);
    config.preset(name, verdict.text);
  }
}
