// Compares what is stored after a soak with what was acknowledged during it.
import { isDeepStrictEqual } from 'node:util';
import { MODELS, type LoadedTable, type Storage } from '@crosshatch/storage';
import { SegmentedTable } from '@crosshatch/tables';
import type { RedisServer } from '../../harness/redis.js';
import type { Ledger } from './traffic.js';

const N = (): string[] => ['n'];

function differences(what: string, found: Iterable<string>, expected: Iterable<string>): string[] {
  const [present, wanted] = [new Set(found), new Set(expected)];
  return [
    ...[...wanted].filter((id) => !present.has(id)).map((id) => `the ${what} ${id} is missing`),
    ...[...present].filter((id) => !wanted.has(id)).map((id) => `the ${what} ${id} should not be there`),
  ];
}

async function collect<Item>(items: AsyncIterable<Item>): Promise<Item[]> {
  const all: Item[] = [];
  for await (const item of items) all.push(item);
  return all;
}

async function compareRows(name: string, loading: Promise<LoadedTable>, expected: number[]): Promise<string[]> {
  const found = await loading.then((table) => [...new SegmentedTable(table).numbers('n')], String);
  return isDeepStrictEqual(found, expected) ? [] : [`${name} does not hold its ${expected.length} rows, each once`];
}

/** Every acknowledged write must be there exactly once, and every job must have succeeded, once. */
export async function auditRecords(storage: Storage, ledger: Ledger): Promise<string[]> {
  const { datasets, jobs, models, records, statistics } = storage;
  const fits = await collect(jobs.all('fit'));
  const named = await collect(records.all(MODELS));
  const versions = named.flatMap((model) => model.versions);
  const faults = [
    ...differences(
      'fit',
      fits.map(({ job }) => job.id),
      [...ledger.fits, ...versions.map(({ fit }) => fit)],
    ),
    ...differences(
      'dataset',
      (await collect(datasets.all())).map(({ id }) => id),
      [...ledger.datasets.keys(), ...fits.map(({ job }) => job.dataset)],
    ),
  ];
  for (const [id, numbers] of ledger.datasets) faults.push(...(await compareRows(id, datasets.load(id, N), numbers)));
  for (const [name, rows] of ledger.rows)
    faults.push(...(await compareRows(name, models.load(name, N), [...Array(rows).keys()])));
  for (const { job } of fits) {
    if (job.result?.rowsUsed !== (await datasets.get(job.dataset))?.rows)
      faults.push(`${job.id} did not use all of its rows`);
  }
  const count = named.reduce((total, { lastVersion }) => total + lastVersion, ledger.fits.length);
  const { ended } = await statistics.read();
  if (!isDeepStrictEqual(ended, [{ kind: 'fit', status: 'succeeded', code: '', count }]))
    faults.push(`${count} fits ended as ${JSON.stringify(ended)}`);
  return faults;
}

/** Redis must hold the blobs that a dataset, a model or a result leads to, and no others. */
export async function auditBlobs({ datasets, jobs, records }: Storage, primary: RedisServer): Promise<string[]> {
  const heads = [...(await collect(datasets.all())), ...(await collect(records.all(MODELS))).map(({ head }) => head)];
  const needed = (await collect(jobs.all('fit'))).flatMap(({ claim }) => claim ?? []);
  for (const { id } of heads) needed.push(...(await datasets.parts(id)).map((part) => part.id));
  const keys = (await primary.call('keys', 'crosshatch:blobs:*')) as string[];
  return differences(
    'group of blobs',
    keys.map((key) => key.slice(key.lastIndexOf(':') + 1)),
    needed,
  );
}
