// Whatever is sent, the answer is a success or a problem of the client's making.
import fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { parse } from 'yaml';
import { parquet, workbook } from '../packages/tables/test/binary-samples.js';
import { WAIT } from '../tools/harness/http.js';
import { MODEL, ROWS } from './support/data.js';
import { useService } from './support/modes.js';

const service = useService('embedded', {
  CROSSHATCH_MAX_READ_SECONDS_PER_MIB: '2',
  CROSSHATCH_MAX_UPLOAD_BYTES: '10000000',
});

function expectNoFault(request, { status, body }) {
  if (status >= 500 || /\bat .*\.js:\d/.test(JSON.stringify(body)))
    expect.fail(`${JSON.stringify(request)} got ${JSON.stringify(body)}`);
  if (status >= 400) expect(body).toMatchObject({ status, code: expect.any(String), detail: expect.any(String) });
}

const word = fc.oneof(
  fc.constantFrom(
    '',
    'y',
    'user',
    'item',
    '0.1',
    '__proto__',
    'constructor',
    '\0',
    '\ud800',
    'x'.repeat(5000),
    'true',
    '-1',
  ),
  fc.string({ unit: 'binary', maxLength: 5 }),
);
const value = fc.oneof(
  word,
  fc.constantFrom(0, -1, 0.5, 2, 1e308, 5e-324, null, true, [], {}, [[]], [null], [{}], ['0.1', '0.1']),
  fc.jsonValue({ maxDepth: 2 }),
);

/** Replaces one of the values inside a valid body. */
function mutate(body, choice, replacement) {
  if (typeof body !== 'object' || body === null || choice % 7 === 0) return replacement;
  const keys = Object.keys(body);
  const key = keys[Math.floor(choice / 7) % keys.length];
  return Object.assign(Array.isArray(body) ? [...body] : { ...body }, {
    [key]: mutate(body[key], Math.floor(choice / 7 / keys.length), replacement),
  });
}

let operations;
let known;
beforeAll(async () => {
  const dataset = (await service.http.upload(ROWS)).id;
  const sampler = { chains: 2, seed: 1, warmup: 5, draws: 10, targetEss: 5, maxSeconds: 1 };
  const model = { ...MODEL, family: 'gaussian', priors: { sd: 'normal(0, 1)' } };
  const definition = {
    dataset,
    model,
    sampler,
    promotion: { requireConverged: false },
    schedule: { cron: '0 2 1 1 *', timezone: 'UTC' },
    window: null,
    keepVersions: 3,
  };
  const { body } = await service.http.put('/v1/models/m', definition, WAIT);
  known = {
    path: { id: body.currentFit, name: 'm', factor: 'item' },
    fits: { data: ROWS.slice(0, 9), model, sampler },
    'mixing-analyses': { dataset, model: MODEL },
    '{name}': definition,
    current: { version: 1, pinned: true },
    predictions: { rows: [{ user: '0.1', item: 2 }], interval: 0.5 },
    rankings: {
      factor: 'item',
      context: { user: '0.1' },
      candidates: ['0.1', { item: 3 }],
      exclude: [1],
      excludeSeen: true,
      strategy: 'thompson',
      limit: 2,
      seed: 1,
      history: [{ item: 2, y: 1 }],
      filter: { item: ['0.1', 3] },
    },
    'batch-rankings': {
      fit: body.currentFit,
      for: 'user',
      factor: 'item',
      catalogue: dataset,
      filter: { y: { min: 0 } },
    },
    comparisons: { factor: 'item', levels: ['0.1', 'new'], coefficient: 'Intercept' },
    similar: { factor: 'item', level: '0.1', limit: 2 },
    evaluations: { dataset, interval: 0.5 },
    means: {
      set: { item: ['0.1', 2] },
      by: ['user'],
      over: dataset,
      weights: 'user',
      groups: ['item'],
      contrast: 'baseline',
    },
    'cross-validations': { fits: [body.currentFit] },
  };
  const { paths } = parse((await service.http.get('/openapi.yaml')).body);
  operations = Object.entries(paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, { parameters = [] }]) => ({
      path,
      method: method.toUpperCase(),
      parameters,
    })),
  );
});

test('no route fails on odd paths, queries or bodies', async () => {
  const escape = (text) => encodeURIComponent(text.toWellFormed());
  const property = fc.asyncProperty(
    fc.nat(),
    fc.nat(),
    fc.constantFrom('path', 'query', 'body', 'body'),
    word,
    value,
    async (pick, choice, part, text, replacement) => {
      const withBodies = operations.filter(
        ({ path, method }) => method.startsWith('P') && known[path.split('/').at(-1)],
      );
      const { path, method, parameters } = (part === 'body' ? withBodies : operations)[
        pick % (part === 'body' ? withBodies : operations).length
      ];
      const names = parameters.filter((parameter) => parameter.in === 'query').map(({ name }) => name);
      const filled = path.replace(/\{(\w+)\}/g, (_, name) =>
        (part === 'path' && choice % 2) || method === 'DELETE' ? escape(`x${text}`) : known.path[name],
      );
      const valid = known[path.split('/').at(-1)] ?? ROWS.slice(0, 2);
      const body = method.startsWith('P')
        ? JSON.stringify(part === 'body' ? mutate(valid, choice, replacement) : valid)
        : undefined;
      const url = filled + (part === 'query' ? `?${names[choice % names.length]}=${escape(text)}` : '');
      expectNoFault({ method, url, body }, await service.http.send(method, url, body));
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 1200, endOnFailure: true });
  const { items } = (await service.http.get('/v1/fits?limit=1000')).body;
  expect(items.filter(({ error }) => error?.status >= 500)).toEqual([]);
});

test('a damaged Parquet or xlsx file is read or refused, even if its decoder never returns', async () => {
  const property = fc.asyncProperty(
    fc.constantFrom(parquet, workbook),
    fc.nat(),
    fc.nat(255),
    fc.boolean(),
    async (file, place, byte, isCut) => {
      const at = place % file.length;
      expectNoFault(
        { at, byte, isCut },
        await service.http.post(
          '/v1/datasets',
          isCut ? file.subarray(0, at) : Buffer.from(file).fill(byte, at, at + 1),
        ),
      );
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 150, endOnFailure: true });
  expect((await service.http.post('/v1/datasets', Buffer.from(parquet).fill(171, 61, 62))).body.code).toBe(
    'malformed_file',
  );
});
