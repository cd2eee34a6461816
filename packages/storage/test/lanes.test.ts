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
