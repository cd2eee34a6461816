// The quick way to number whole ids, against the general one.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { sortedLevels } from '../dist/columns/levels.js';
import { wholeLevels } from '../dist/columns/whole-levels.js';

const jsonOf = (labels) => Buffer.from(JSON.stringify(labels.map(String)));

test('both give the same levels in the same order, whatever the greatest id', () => {
  const segments = fc.integer({ min: 0, max: 1200 }).chain((max) => {
    const ids = fc.array(fc.integer({ min: 0, max }), { minLength: max >> 3, maxLength: max + 1 });
    return fc.array(ids, { minLength: 1, maxLength: 3 });
  });
  const agree = (ids) => {
    const jsons = ids.map(jsonOf);
    expect(wholeLevels(jsons)).toEqual(
      sortedLevels(jsons.map((json) => ({ json, decimal: '.', joinsSpellings: true }))),
    );
  };
  fc.assert(fc.property(segments, agree), { seed: 1 });
  for (const greatest of [0, 1, 9, 10, 11, 19, 20, 99, 100, 109, 110, 999, 1000])
    agree([[...Array(greatest + 1).keys()], []]);
});

test.each(['07', '00', '7.0', '-7', '7e0', '7 ', 'a', '', '7"', '٧', '123456789', '5000'])(
  'a column with the label %j is left to the general way',
  (label) => expect(wholeLevels([jsonOf([1, 2]), jsonOf([3, label, 7])])).toBeNull(),
);
