import * as z from 'zod';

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
