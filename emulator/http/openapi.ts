import * as z from 'zod';
import { packageVersion } from '../../scenarios/files/package-file.ts';
import { type JsonSchema, jsonSchemaOf } from '../../scenarios/support/json-schema.ts';
import * as answers from './answers.ts';
import { queryOf, type Route } from './route.ts';

export function describeApi(routes: readonly Route[]): object {
  const schemas: Record<string, unknown> = {};

  /** Converts a schema to JSON Schema, and moves its named definitions to the components that all routes share. */
  function toJsonSchema(schema: z.ZodType): JsonSchema {
    // The schema is wrapped in an object, so that a named one becomes a reference even at the top level.
    const text = JSON.stringify(jsonSchemaOf(z.object({ whole: schema })));
    const { properties, $defs } = JSON.parse(text.replaceAll('"#/$defs/', '"#/components/schemas/'));
    Object.assign(schemas, $defs);
    return properties.whole;
  }
  const json = (schema: z.ZodType): object => ({ 'application/json': { schema: toJsonSchema(schema) } });
  const errorResponse = (description: string): object => ({ description, content: json(answers.error) });

  const paths: Record<string, Record<string, object>> = {};
  for (const route of routes) {
    const { method, path, summary, body, answer, contentTypes, conflict } = route;
    const isJson = answer !== undefined || contentTypes === undefined;
    const content = {
      ...(isJson && json(answer ?? z.looseObject({}))),
      ...Object.fromEntries(contentTypes?.map((type) => [type, {}]) ?? []),
    };
    const parameters = Object.entries(toJsonSchema(queryOf(route)).properties ?? {}).map(([name, schema]) => ({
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
        400: errorResponse('The request is wrong.'),
        ...(conflict && { 409: errorResponse(conflict) }),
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
