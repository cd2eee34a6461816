// Generates the OpenAPI document from the routes' schemas, and serves it.
import { Problem } from '@crosshatch/contract';
import swagger from '@fastify/swagger';
import { jsonSchemaTransform, jsonSchemaTransformObject } from 'fastify-type-provider-zod';
import { z } from 'zod';
import type { App } from '../context.js';

declare module 'fastify' {
  interface FastifySchema {
    /** For the document alone: what a route that handles its own streams reads and writes. */
    documented?: { response?: object; requestBodies?: Record<string, z.ZodType> };
  }
}

type Schemas = Record<string, unknown>;

const PROBLEM = { description: 'What went wrong.', content: { 'application/problem+json': { schema: Problem } } };

/** Each named schema is generated for input and for output, though most serve only one. */
function onlyReferenced(schemas: Schemas, paths: unknown): Schemas {
  const used = new Set<string>();
  const visit = (part: unknown): void => {
    for (const [, name = ''] of JSON.stringify(part).matchAll(/#\/components\/schemas\/(\w+)/g)) {
      if (used.size < used.add(name).size) visit(schemas[name]);
    }
  };
  visit(paths);
  return Object.fromEntries([...used].sort().map((name) => [name, schemas[name]]));
}

export async function describeApi(app: App): Promise<void> {
  await app.register(swagger, {
    openapi: {
      openapi: '3.1.0',
      info: { title: 'Crosshatch', version: '1', description: 'Bayesian crossed random effects models over HTTP.' },
      servers: [{ url: '/' }],
      components: {
        securitySchemes: {
          key: { type: 'http', scheme: 'bearer', description: 'Needed only where the operator has set keys.' },
        },
      },
      security: [{ key: [] }, {}],
    },
    transform(route) {
      const { documented, ...schema } = route.schema;
      const response = {
        ...(schema.response as Schemas),
        ...(documented?.response as Schemas),
        '4xx': PROBLEM,
        '5xx': PROBLEM,
      };
      const transformed = jsonSchemaTransform({ ...route, schema: { ...schema, response } });
      const bodies = Object.entries(documented?.requestBodies ?? {});
      if (bodies.length) {
        const content = bodies.map(
          ([type, body]) =>
            [type, { schema: { ...z.toJSONSchema(body, { io: 'input' }), $schema: undefined } }] as const,
        );
        transformed.schema.body = { content: Object.fromEntries(content) };
      }
      return transformed;
    },
    transformObject(source) {
      const document = jsonSchemaTransformObject(source) as { paths: unknown; components: { schemas: Schemas } };
      document.components.schemas = onlyReferenced(document.components.schemas, document.paths);
      return document as never;
    },
  });
  app.get('/openapi.yaml', { config: { access: 'public' }, schema: { hide: true } }, (_request, reply) =>
    reply.type('application/yaml').send(app.swagger({ yaml: true })),
  );
}
