import { expect, test } from 'vitest';
import { laneOfFit } from '../dist/index.js';

test.each([
  [{ formula: 'y ~ x + (1 | user) + ( 1||item)' }, {}, 'small'],
  [{ response: 'y', factors: ['user'] }, {}, 'small'],
  [{ formula: 'y ~ (1 | user) + (1 + x | item)' }, {}, 'large'],
  [{ formula: 'y ~ (1 | user) + (1 | item)', family: 'poisson' }, {}, 'large'],
  [{ formula: 'y ~ (1 | user)' }, { draws: 10_000 }, 'large'],
])('on 100,000 rows, %j with %j is %s', (model, sampler, lane) =>
  expect(laneOfFit(100_000, model, sampler)).toBe(lane),
);

test.each([
  [{ family: 'bernoulli' }, 'small'],
  [{ family: 'bernoulli', link: 'probit' }, 'large'],
  [{ family: 'beta' }, 'large'],
  [{ family: 'bernoulli', formula: 'y ~ (x | user)' }, 'large'],
])('on 100,000 rows of one factor, %j is %s', (model, lane) =>
  expect(laneOfFit(100_000, { formula: 'y ~ (1 | user)', ...model }, {})).toBe(lane),
);
