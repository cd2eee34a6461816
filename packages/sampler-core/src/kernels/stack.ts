// Allocates the vectors that the kernels of slopes take together.
import type { Arena } from './arena.js';
import { LANES } from './lanes.js';
import type { Stack } from './slopes.js';

export function createStack(arena: Arena, count: number, length: number): Stack {
  const whole = arena.lanes(count * (length + 1) - 1);
  const stride = LANES * (length + 1);
  return {
    whole,
    vectors: Array.from({ length: count }, (_, r) => whole.subarray(r * stride, (r + 1) * stride - LANES)),
  };
}
