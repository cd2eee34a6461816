import { z } from 'zod';
import type { App } from '../context.js';
import { EXAMPLE_FORMULA, simulateRatings } from '../examples/ratings.js';
import { sendCsv } from '../streams.js';
import { simulateVisits, VISIT_COLUMNS } from '../examples/visits.js';

export function exampleRoutes(app: App): void {
  const tags = ['Service'];
  const returning = (type: string, schema: z.ZodType): object => ({
    response: { 200: { description: 'The example.', content: { [type]: { schema } } } },
  });

  app.get(
    '/v1/examples/ratings.csv',
    {
      config: { access: 'public' },
      schema: {
        tags,
        operationId: 'getExampleTable',
        summary: 'Simulated ratings of lecturers by students',
        documented: returning('text/csv', z.string()),
      },
    },
    (_request, reply) => {
      const columns = ['student', 'lecturer', 'department', 'rating'] as const;
      return sendCsv(
        reply,
        columns,
        simulateRatings().map((rating) => columns.map((column) => rating[column])),
      );
    },
  );

  app.get(
    '/v1/examples/visits.csv',
    {
      config: { access: 'public' },
      schema: {
        tags,
        operationId: 'getExampleVisits',
        summary: 'Simulated visits to a shop, in an experiment with three arms',
        documented: returning('text/csv', z.string()),
      },
    },
    (_request, reply) => sendCsv(reply, VISIT_COLUMNS, simulateVisits()),
  );

  app.get(
    '/v1/examples/fit.json',
    {
      config: { access: 'public' },
      schema: {
        tags,
        operationId: 'getExampleRequest',
        summary: 'A request that fits those ratings',
        documented: returning('application/json', z.looseObject({})),
      },
    },
    () => ({ model: { formula: EXAMPLE_FORMULA }, data: simulateRatings() }),
  );
}
