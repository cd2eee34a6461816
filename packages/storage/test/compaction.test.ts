// Merging a model's observations, in both modes.
import { joinSegments, SegmentedTable } from '@crosshatch/tables';
import fc from 'fast-check';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { inEachMode } from '../../../test/support/modes.js';
import { createStore, locationOf } from '../../../tools/harness/service.js';
import { encodeSegment } from '../../tables/dist/columns/segment.js';
import { MODELS, openStorage, sweep } from '../dist/index.js';

const join = (columns) => Promise.resolve(columns.map(joinSegments));
const all = (names) => names;

/** An empty cell is missing. */
function segmentOf(cells, decimal = '.', joinsSpellings = undefined) {
  const labels = [...new Set(cells)].filter(Boolean);
  const codes = Uint32Array.from(cells, (cell) => labels.indexOf(cell) + 1);
  return { bytes: encodeSegment(Buffer.from(JSON.stringify(labels)), labels.length, codes), decimal, joinsSpellings };
}

test('joined segments read as they did, whatever their marks, spellings and units', () => {
  const cells = fc.array(
    fc.constantFrom('', '1', '1.0', '1,0', '1.000', '1e+00', '0.5', '1,5', '1,234', '5%', '$5', 'a', 'TRUE', 'true'),
    {
      minLength: 1,
      maxLength: 3,
    },
  );
  const read = (column, rows) => {
    const table = new SegmentedTable({ rows, columnNames: ['x'], columns: [column] });
    const { codes, labels } = table.labels('x');
    try {
      return { codes, labels, numbers: table.numbers('x') };
    } catch {
      return { codes, labels };
    }
  };
  fc.assert(
    fc.property(
      fc.array(fc.tuple(cells, fc.constantFrom('.', ',', null), fc.constantFrom(true, true, undefined)), {
        maxLength: 4,
      }),
      (parts) => {
        const column = { name: 'x', segments: parts.map((part) => segmentOf(...part)) };
        const rows = parts.flatMap(([own]) => own).length;
        expect(read(joinSegments(column), rows)).toEqual(read(column, rows));
      },
    ),
    { seed: 1, numRuns: 3000 },
  );
  const european = ['3', '3,5', '4', '4,5'].map((cell) => segmentOf([cell], cell.includes(',') ? ',' : '.'));
  expect(joinSegments({ name: 'x', segments: european }).segments).toHaveLength(1);
});

inEachMode((mode) => {
  let storage;
  let store;
  beforeAll(async () => {
    store = await createStore(mode);
    storage = await openStorage(locationOf(store.environment), () => undefined);
  });
  afterAll(async () => {
    await storage.close();
    await store.redis?.stop();
  });

  /** Its one column counts its rows from 0. */
  async function countingModel(name, observations) {
    let rows = 0;
    const storeRow = (add) =>
      storage.storePart(
        { parent: null, rows: 1, columns: [{ name: 'n', segments: [segmentOf([String(rows++)])] }] },
        (part) =>
          storage.records.transact((transaction) =>
            add(transaction, { part, dataset: { id: part.id, rows: 1, columns: [{ name: 'n', missing: 0 }] } }),
          ),
      );
    await storeRow(async (transaction, { part, dataset }) => {
      await storage.datasets.addPart(transaction, part, name);
      transaction.put(MODELS, name, { id: name, name, head: dataset, versions: [] });
    });
    const model = {
      async observe(count) {
        for (let index = 0; index < count; index++)
          await storeRow((transaction, added) => storage.models.append(transaction, name, added, null));
      },
      head: async () => (await storage.records.get(MODELS, name)).head,
      parts: async () => storage.datasets.parts((await model.head()).id),
      compact: () => storage.compaction.compact(name, join),
      expectWhole: async () => expectCounting(await storage.models.load(name, all), rows),
      async expectNothingLeftBehind() {
        await storage.models.remove(name);
        expect([await storage.blobs.groups(), await storage.records.ids('datasetParts')]).toEqual([[], []]);
      },
    };
    await model.observe(observations);
    return model;
  }

  function expectCounting(table, rows = table.rows) {
    expect([...new SegmentedTable(table).numbers('n')]).toEqual(Array.from({ length: rows }, (_, row) => row));
  }

  test('a long chain becomes a short one, and the dataset of a version keeps its rows', async () => {
    const model = await countingModel('long', 9);
    const published = await model.head();
    await storage.records.transact((transaction) => storage.datasets.publish(transaction, published));
    await model.observe(270);
    const head = await model.head();
    await model.compact();
    expect((await model.parts()).map(({ rows }) => rows)).toEqual([9, 1, 269, 1]);
    expect(await model.head()).toEqual(head);
    await model.expectWhole();
    expectCounting(await storage.datasets.load(published.id, all), 10);

    await storage.records.transact((transaction) => storage.datasets.unpublish(transaction, published.id));
    await model.compact();
    expect(await model.parts()).toHaveLength(2);
    await model.expectWhole();
    await model.expectNothingLeftBehind();
  });

  test('a crash at any write loses no row, and leaves nothing that the sweep does not remove', async () => {
    const { records, chunks } = storage.backend;
    const model = await countingModel('crashing', 0);
    let crashes = 0;
    for (let hasCrashed = true; hasCrashed; crashes += Number(hasCrashed)) {
      await model.observe(3);
      let writes = 0;
      const spies = [
        [records, 'commit'],
        [chunks, 'put'],
        [chunks, 'remove'],
      ].map(([owner, method]) => {
        const write = owner[method].bind(owner);
        return vi
          .spyOn(owner, method)
          .mockImplementation((...values) =>
            writes++ < crashes ? write(...values) : Promise.reject(new Error('dead')),
          );
      });
      await model.compact().catch(() => undefined);
      hasCrashed = writes > crashes;
      for (const spy of spies) spy.mockRestore();

      await model.expectWhole();
      await model.compact();
      await sweep(storage, { keepMilliseconds: Infinity, orphanMilliseconds: -1000 });
      expect((await storage.blobs.groups()).sort()).toEqual((await model.parts()).map(({ id }) => id).sort());
    }
    expect(crashes).toBeGreaterThan(4);
    await model.expectNothingLeftBehind();
  });

  test('a reader whose parts are merged under it starts again', async () => {
    const model = await countingModel('read', 5);
    const read = storage.blobs.read.bind(storage.blobs);
    vi.spyOn(storage.blobs, 'read').mockImplementationOnce((...values) => model.compact().then(() => read(...values)));
    await model.expectWhole();
    await model.expectNothingLeftBehind();
  });

  test('rows may be added and read while several processes merge', async () => {
    const model = await countingModel('busy', 5);
    let isDone = false;
    const untilDone = async (work) => {
      for (let round = 0; !isDone && round < 10_000; round++) await work();
    };
    await Promise.all([
      model.observe(100).finally(() => (isDone = true)),
      ...[1, 2].map(() => untilDone(() => model.compact().then(() => new Promise(setImmediate)))),
      untilDone(async () => expectCounting(await storage.models.load('busy', all))),
    ]);
    await model.expectWhole();
    await model.expectNothingLeftBehind();
  });
});
