import { expect, test } from 'vitest';
import { areaUnderCurve, meanNdcg } from '../dist/queries/order-scores.js';

const scored = (predicted, observed, frequencies = null) => ({ predicted, observed, frequencies });

test('AUC counts a tie as half, and a row as often as its frequency', () => {
  expect(areaUnderCurve(scored([0.1, 0.4, 0.35, 0.8], [0, 0, 1, 1]))).toBe(0.75);
  expect(areaUnderCurve(scored([0.5, 0.5, 0.9], [0, 1, 1], [2, 3, 1]))).toBe(5 / 8);
  expect(areaUnderCurve(scored([0.1, 0.2], [1, 1]))).toBeNull();
});

test('NDCG stops at ten rows, averages over ties, and skips lists that have no order', () => {
  const ndcg = (rows, labels = rows.predicted.map(() => 'a')) => meanNdcg(rows, labels).ndcg;
  const second = 1 / Math.log2(3);
  expect(ndcg(scored([2, 1], [1, 3]))).toBeCloseTo((1 + 3 * second) / (3 + second), 12);
  expect(ndcg(scored([1, 1], [0, 1]))).toBeCloseTo((1 + second) / 2, 12);
  expect(ndcg(scored([2, 1], [0, 1], [10, 1]))).toBe(0);
  expect(meanNdcg(scored([2, 1, 1, 2, 1], [0, 1, 5, 0, 0]), ['a', 'a', 'b', 'c', 'c'])).toMatchObject({
    ndcg: second,
    warnings: [{ code: 'levels_without_gain' }],
  });
  expect(meanNdcg(scored([2, 1], [-1, 1]), ['a', 'a'])).toMatchObject({ ndcg: null, warnings: [{ code: 'no_ndcg' }] });
});
