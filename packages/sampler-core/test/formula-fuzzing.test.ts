import fc from 'fast-check';
import { expect, test } from 'vitest';
import { FUNCTIONS } from '../dist/formula/functions.js';
import { ModelError } from '../dist/index.js';
import { readEncoded } from '../dist/model/covariates/new-rows.js';
import { buildModel } from '../dist/model/model.js';
import { column, data, tableWith } from './support/covariate-data.js';

const RUNS = Number(process.env.FUZZ_RUNS ?? 1500);
const table = tableWith({
  day: column((row) => `2021-03-${10 + (row % 9)}`),
  ok: column((row) => row % 3 === 0),
  gap: data.x.map((x, row) => (row % 11 ? x : null)),
});

const one = (text) => fc.constantFrom(...text.split(' '));
const atom = fc.oneof(
  { weight: 4, arbitrary: one('x size sex dose day ok gap h') },
  one('0 1 2 3 0.5 1e300 "M" "2021-03-12" TRUE NA pi . c(2,5) 1:3 y'),
);
const { expression } = fc.letrec((tie) => ({
  expression: fc.oneof(
    { maxDepth: 4, depthSize: 'small' },
    atom,
    fc.tuple(fc.constantFrom(...FUNCTIONS.keys()), tie('expression')).map(([name, inner]) => `${name}(${inner})`),
    fc
      .tuple(
        one('I poly scale ifelse relevel factor C log offset s'),
        fc.array(tie('expression'), { minLength: 1, maxLength: 3 }),
      )
      .map(([name, inputs]) => `${name}(${inputs.join(', ')})`),
    fc
      .tuple(one('( I( -( I(!'), tie('expression'), one('+ - * / ^ : == != < & | || %in% %%'), tie('expression'))
      .map((parts) => `${parts.join(' ')})`),
  ),
}));
const formula = fc
  .tuple(
    fc.oneof(
      { weight: 5, arbitrary: fc.constant('y') },
      expression,
      expression.map((inner) => `cbind(hit, ${inner})`),
    ),
    expression,
    fc.oneof(fc.constant('1'), expression),
  )
  .map(([left, fixed, slopes]) => `${left} ~ ${fixed} + (${slopes} | g)`);
const damaged = fc
  .tuple(formula, fc.nat(60), fc.nat(3), one('" \' ` ( ) [ ] { } , = ~ | . \\ % e 1'))
  .map(([text, place, cut, piece]) => text.slice(0, place) + piece + text.slice(place + cut));

test('a random formula is refused clearly, or else is written back as itself and reads new rows as its own', () => {
  let accepted = 0;
  const check = (text) => {
    let outline;
    try {
      ({ outline } = buildModel(table, { formula: text }));
    } catch (error) {
      expect(error).toBeInstanceOf(ModelError);
      expect(error.message).not.toMatch(/undefined|NaN|\[object/);
      return;
    }
    accepted++;
    const again = buildModel(table, outline.resolved).outline;
    expect([again.resolved, again.encoding]).toEqual([outline.resolved, outline.encoding]);
    for (const covariate of outline.rowsDropped ? [] : outline.encoding.covariates) {
      const { values } = readEncoded(table, JSON.parse(JSON.stringify(covariate)));
      expect(values.every(Number.isFinite)).toBe(true);
    }
  };
  fc.assert(fc.property(fc.oneof({ weight: 3, arbitrary: formula }, damaged), check), { seed: 1, numRuns: RUNS });
  expect(accepted).toBeGreaterThan(RUNS / 20);
});
