import * as z from 'zod';
import { NUMBER_PATTERN, patternForValue } from './spellings.ts';

export type JsonSchema = z.core.JSONSchema.JSONSchema;

interface JsonSchemaOptions {
  /** Whether to describe the input that people write (the default), or the output of parsing it. */
  io?: 'input' | 'output';
  /** OpenAPI 3.1 uses the default. More editors know draft 7. */
  target?: 'draft-2020-12' | 'draft-7';
}

/**
 * Converts a zod schema to JSON Schema. Parts with an `id` in their metadata go into `$defs`. Rules that involve
 * several keys are lost, so the zod schema may still reject a value that the JSON Schema accepts.
 */
export function jsonSchemaOf(schema: z.ZodType, { io = 'input', target }: JsonSchemaOptions = {}): JsonSchema {
  return z.toJSONSchema(schema, {
    io,
    ...(target && { target }),
    // The amounts of quantities.ts are custom types, which describe themselves in their metadata.
    unrepresentable: 'any',
    override({ zodSchema, jsonSchema }) {
      // Zod drops the examples of a schema with a transform, because it assumes that they are output. Ours are input.
      const examples = z.globalRegistry.get(zodSchema)?.examples as JsonSchema['examples'];
      if (io === 'input' && examples) jsonSchema.examples = examples;
    },
  });
}

/** The JSON Schema of a file, for editors. It also allows the other spellings that a file may use, such as `yes`. */
export const fileSchemaOf = (schema: z.ZodType): JsonSchema =>
  JSON.parse(JSON.stringify(jsonSchemaOf(schema, { target: 'draft-7' })), (_, part) => withOtherSpellings(part));

function withOtherSpellings(part: JsonSchema | null): JsonSchema | null {
  const pattern = part && otherSpellingsOf(part);
  if (!pattern) return part;
  const { title, description, examples, default: fallback, ...standard } = part;
  const anyOf = [standard, { type: 'string' as const, pattern: `^(?:${pattern})$` }];
  return { title, description, examples, default: fallback, anyOf };
}

function otherSpellingsOf({ type, enum: values, const: only }: JsonSchema): string | undefined {
  const fixed = values ?? (only !== undefined ? [only] : type === 'boolean' ? [true, false] : undefined);
  if (fixed) return fixed.flatMap((value) => (value === null ? [] : patternForValue(value))).join('|');
  if (type === 'integer') return '[-+]?\\d+(?:\\.0*)?';
  return type === 'number' ? NUMBER_PATTERN : undefined;
}
