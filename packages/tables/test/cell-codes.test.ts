import fc from 'fast-check';
import { expect, test } from 'vitest';
import { CellCodes } from '../dist/columns/cell-codes.js';

function expectCodesOfMap(cells) {
  const [expected, admitted] = [new Map(), []];
  const codes = new CellCodes((text, start, end) => admitted.push(text.slice(start, end)) - 1);
  const wrong = [...cells, ...cells].filter((cell) => {
    if (!expected.has(cell)) expected.set(cell, expected.size);
    return codes.codeOf(`<${cell}>`, 1, 1 + cell.length) !== expected.get(cell);
  });
  expect([wrong, admitted.length]).toEqual([[], expected.size]);
}

test('cells share a code only if they are the same', () => {
  const cell = fc.oneof(
    fc.string({ unit: fc.constantFrom('\0', '\x01', 'ÿ', 'Ā', 'ā'), maxLength: 10 }),
    fc.string({ unit: fc.constantFrom(',', ',', ':', ':', ':', '+', ';'), maxLength: 17, size: 'max' }),
  );
  fc.assert(fc.property(fc.array(cell, { maxLength: 600, size: 'max' }), expectCodesOfMap), { seed: 1 });
});

// About 29 pairs of them have the same 32-bit hash.
test('so do half a million long ones', () =>
  expectCodesOfMap(Array.from({ length: 500_000 }, (_, index) => `customer-${Math.imul(index, 0x9e3779b1)}`)));
