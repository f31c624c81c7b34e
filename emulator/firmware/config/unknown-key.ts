import { CONFIG_KEYS } from '../../../protocol/config/keys.ts';
import { didYouMean } from '../../../scenarios/support/text.ts';

const withoutSection = (name: string): string => name.slice(name.indexOf(':') + 1);

/** Returns a hint, with a leading space, for a key that is not among `names`. It is empty if there is none to give. */
export function hintForUnknownKey(name: string, names: string[]): string {
  const inOtherSection = names.find((each) => withoutSection(each) === withoutSection(name));
  if (inOtherSection) return ` Did you mean ${inOtherSection}?`;
  const versions = Object.entries(CONFIG_KEYS).flatMap(([version, keys]) =>
    keys.some((key) => key.name === name) ? version : [],
  );
  return versions.length > 0 ? ` It exists on firmware ${versions.join(', ')}.` : didYouMean(name, names);
}
