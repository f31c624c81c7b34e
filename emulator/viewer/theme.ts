import { signal } from '@preact/signals';

const darkness = matchMedia('(prefers-color-scheme: dark)');
const isDark = signal(darkness.matches);
const colours = new Map<string, string>();
darkness.addEventListener('change', () => {
  colours.clear();
  isDark.value = darkness.matches;
});

/** Makes the running effect run again when the theme changes. A canvas does not follow CSS by itself. */
export const followTheme = (): void => void isDark.value;

/** Returns the value of a CSS variable, such as `--line`. */
export function themeColour(name: string): string {
  const colour = colours.get(name) || getComputedStyle(document.documentElement).getPropertyValue(name);
  colours.set(name, colour);
  return colour;
}
