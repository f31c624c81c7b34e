import * as z from 'zod';

export type JsonSchema = z.core.JSONSchema.JSONSchema;

export interface JsonSchemaOptions {
  /** What people write (the default), or what comes out of parsing it. */
  io?: 'input' | 'output';
  /** OpenAPI 3.1 uses the default. More editors know draft 7. */
  target?: 'draft-2020-12' | 'draft-7';
}

/**
 * A declaration as JSON Schema. Parts with an `id` in their metadata go into `$defs`. Rules between keys are not
 * expressed, so the declaration itself may still refuse what this accepts.
 */
export function jsonSchemaOf(schema: z.ZodType, { io = 'input', target }: JsonSchemaOptions = {}): JsonSchema {
  return z.toJSONSchema(schema, {
    io,
    ...(target && { target }),
    // The amounts of quantities.ts are custom types, which describe themselves in their metadata.
    unrepresentable: 'any',
    override({ zodSchema, jsonSchema }) {
      // Zod drops the examples of whatever transforms its input, taking them for output. Ours are input.
      const examples = z.globalRegistry.get(zodSchema)?.examples as JsonSchema['examples'];
      if (io === 'input' && examples) jsonSchema.examples = examples;
    },
  });
}
