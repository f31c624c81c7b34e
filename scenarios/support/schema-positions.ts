// Follows a zod schema into a value, to learn what each place in the value may hold.
import type * as z from 'zod';

/** One position inside a value: its key, the value found there, and the schemas that apply to it. */
export interface Position {
  key: PropertyKey | undefined;
  value: unknown;
  schemas: z.ZodType[];
}

export function childOf(position: Position, key: PropertyKey): Position {
  const inner = definitionsAt(position).flatMap((def) => {
    if (def.type === 'array') return typeof key === 'number' ? [def.element] : [];
    if (def.type === 'tuple') return typeof key === 'number' ? def.items.slice(key, key + 1) : [];
    return def.type === 'object' && Object.hasOwn(def.shape, key) ? [def.shape[String(key)]] : [];
  });
  const value = (position.value as Record<PropertyKey, unknown> | undefined)?.[key];
  return { key, value, schemas: inner as z.ZodType[] };
}

export const keysAt = (position: Position): string[] =>
  definitionsAt(position).flatMap((def) => (def.type === 'object' ? Object.keys(def.shape) : []));

/** The fixed words that may stand at a position. */
export function wordsAt(position: Position): string[] {
  return definitionsAt(position)
    .flatMap((def): unknown[] => {
      if (def.type === 'enum') return Object.values(def.entries);
      return def.type === 'literal' ? def.values : [];
    })
    .filter((value) => typeof value === 'string');
}

export const exampleAt = ({ schemas }: Position): unknown =>
  schemas.flatMap((schema) => schema.meta()?.examples ?? [])[0];

export const accepts = ({ schemas }: Position, value: unknown): boolean =>
  schemas.some((schema) => schema.safeParse(value).success);

type Definition = z.core.$ZodTypes['_zod']['def'];

const definitionsAt = ({ schemas }: Position): Definition[] => schemas.flatMap(definitionsOf);

/** Returns the definition of a schema and, recursively, of every schema that it wraps or has as a union member. */
function definitionsOf(schema: z.core.$ZodType): Definition[] {
  const { def } = (schema as z.core.$ZodTypes)._zod;
  if ('innerType' in def) return [def, ...definitionsOf(def.innerType)];
  if (def.type === 'pipe') return [def, ...definitionsOf(def.in)];
  if (def.type === 'lazy') return [def, ...definitionsOf(def.getter())];
  return def.type === 'union' ? [def, ...def.options.flatMap(definitionsOf)] : [def];
}
