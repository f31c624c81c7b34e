import { didYouMean, formatInline } from './text.ts';
import { UsageError } from './usage-error.ts';

export interface OptionRule<Value> {
  fallback: Value;
  accepts(value: unknown): boolean;
  /** Describes the valid values. It completes the error message "Use ...". */
  wanted: string;
}

export type OptionRules<Options> = { [Name in keyof Options]-?: OptionRule<Options[Name]> };

/** Options after their defaults are filled in; one with no default may still be missing. */
export type Resolved<Options, Given extends OptionRules<Options>> = {
  [Name in keyof Given & keyof Options]: Given[Name]['fallback'] extends undefined
    ? Options[Name]
    : NonNullable<Options[Name]>;
};

/** Throws on an unknown option name, so that a misspelt option is not silently ignored. */
export function checkOptionNames(options: object, names: readonly string[]): void {
  if (typeof options !== 'object' || options === null) {
    throw new UsageError(
      `The options cannot be ${formatInline(options)}. Give an object with any of ${names.join(', ')}.`,
    );
  }
  const name = Object.keys(options).find((given) => !names.includes(given));
  if (name === undefined) return;
  throw new UsageError(`There is no option ${name}.${didYouMean(name, names) || ` Use ${names.join(', ')}.`}`);
}

/** Checks options, which may come from plain JavaScript or a command line, and fills in the defaults. */
export function resolveOptions<Options extends object, Given extends OptionRules<Options>>(
  options: Options,
  rules: Given,
): Resolved<Options, Given> {
  checkOptionNames(options, Object.keys(rules));
  const resolved = Object.entries<OptionRule<unknown>>(rules).map(([name, { fallback, accepts, wanted }]) => {
    const value = (options as Record<string, unknown>)[name];
    if (value === undefined || accepts(value)) return [name, value ?? fallback];
    const words = name.replace(/[A-Z]/g, (capital) => ` ${capital.toLowerCase()}`);
    throw new UsageError(
      `The ${words} cannot be ${typeof value === 'number' ? value : JSON.stringify(value)}. Use ${wanted}.`,
    );
  });
  return Object.fromEntries(resolved);
}

export const isText = (value: unknown): value is string => typeof value === 'string' && value !== '';

export const isWithin = (value: unknown, min: number, max: number): boolean =>
  typeof value === 'number' && value >= min && value <= max;

export const flagRule = (fallback: boolean): OptionRule<boolean> => ({
  fallback,
  accepts: (value) => typeof value === 'boolean',
  wanted: 'true or false',
});
