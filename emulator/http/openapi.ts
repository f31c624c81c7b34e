import * as z from 'zod';
import { packageVersion } from '../../scenarios/files/package-file.ts';
import { type JsonSchema, jsonSchemaOf } from '../../scenarios/support/json-schema.ts';
import * as answers from './answers.ts';
import { queryOf, type Route } from './route.ts';

export function describeApi(routes: readonly Route[]): object {
  const schemas: Record<string, unknown> = {};

  /** Moves the named parts to the components, where all routes share them. */
  function described(schema: z.ZodType): JsonSchema {
    // As a property, a named schema becomes a reference even where it is the whole.
    const text = JSON.stringify(jsonSchemaOf(z.object({ whole: schema })));
    const { properties, $defs } = JSON.parse(text.replaceAll('"#/$defs/', '"#/components/schemas/'));
    Object.assign(schemas, $defs);
    return properties.whole;
  }
  const json = (schema: z.ZodType): object => ({ 'application/json': { schema: described(schema) } });
  const refusal = (description: string): object => ({ description, content: json(answers.error) });

  const paths: Record<string, Record<string, object>> = {};
  for (const route of routes) {
    const { method, path, summary, body, answer, writes, conflict } = route;
    const isJson = answer !== undefined || writes === undefined;
    const content = {
      ...(isJson && json(answer ?? z.looseObject({}))),
      ...Object.fromEntries(writes?.map((type) => [type, {}]) ?? []),
    };
    const parameters = Object.entries(described(queryOf(route)).properties ?? {}).map(([name, schema]) => ({
      name,
      in: 'query',
      schema,
    }));
    paths[path] ??= {};
    paths[path][method.toLowerCase()] = {
      operationId:
        method.toLowerCase() + path.slice('/api'.length).replace(/\W(\w)/g, (_, letter) => letter.toUpperCase()),
      summary,
      parameters,
      ...(body && { requestBody: { required: true, content: json(body.schema) } }),
      responses: {
        200: { description: 'Done.', content },
        400: refusal('The request is wrong.'),
        ...(conflict && { 409: refusal(conflict) }),
      },
    };
  }
  return {
    openapi: '3.1.0',
    info: { title: 'ardrone-emulator', version: packageVersion(), license: { name: 'MIT', identifier: 'MIT' } },
    servers: [{ url: '/' }],
    security: [{}, { token: [] }],
    paths,
    components: { schemas, securitySchemes: { token: { type: 'http', scheme: 'bearer' } } },
  };
}
