// Special functions for both lanes.
import { constant, logarithm, one } from './elementary';
import { addProduct } from './lanes';

const GAMMA = memory.data<f64>([
  8,
  0.5,
  0.9189385332046728,
  1.0 / 12,
  -1.0 / 360,
  1.0 / 1260,
  -1.0 / 1680,
  1.0 / 1188,
  7,
  6,
  10,
  12,
]);
const DIGAMMA = memory.data<f64>([1.0 / 12, -1.0 / 120, 1.0 / 252, -1.0 / 240, 1.0 / 132]);
/** A rising factorial of up to this many terms is multiplied out. */
const MAX_MULTIPLIED = 12;

/** Φ(−x)/φ(x), by the polynomial of src/math/special.ts, in its even and odd halves. */
export function millsRatio(x: v128, coefficients: usize): v128 {
  const inverse = f64x2.div(one(), f64x2.add(x, f64x2.splat(4)));
  const t = addProduct(one(), f64x2.splat(-8), inverse);
  const square = f64x2.mul(t, t);
  let odd = constant(coefficients, 0);
  let even = constant(coefficients, 1);
  for (let power: usize = 2; power < 20; power += 2) {
    odd = addProduct(constant(coefficients, power), odd, square);
    even = addProduct(constant(coefficients, power + 1), even, square);
  }
  return f64x2.mul(addProduct(even, odd, t), inverse);
}

/** Σ table[first + k] · xᵏ over five terms. */
function series(table: usize, first: usize, x: v128): v128 {
  const high = addProduct(
    constant(table, first + 2),
    x,
    addProduct(constant(table, first + 3), x, constant(table, first + 4)),
  );
  return addProduct(constant(table, first), x, addProduct(constant(table, first + 1), x, high));
}

/** log Γ(x) for x > 0, by Stirling's series at x + 8. Unless `slope` is 0, ψ(x) is stored there. */
export function logGamma(x: v128, slope: usize): v128 {
  const raised = f64x2.add(x, constant(GAMMA, 0));
  const logRaised = inline.always(logarithm(raised));
  const inverse = f64x2.div(one(), raised);
  const square = f64x2.mul(inverse, inverse);
  // x (x + 1) … (x + 7) = u (u + 6)(u + 10)(u + 12), with u = x (x + 7).
  const u = f64x2.mul(x, f64x2.add(x, constant(GAMMA, 8)));
  const second = f64x2.add(u, constant(GAMMA, 9));
  const third = f64x2.add(u, constant(GAMMA, 10));
  const fourth = f64x2.add(u, constant(GAMMA, 11));
  const front = f64x2.mul(u, second);
  const back = f64x2.mul(third, fourth);
  const product = f64x2.mul(front, back);
  if (slope) {
    const growth = addProduct(f64x2.mul(f64x2.add(u, second), back), f64x2.add(third, fourth), front);
    const ofProduct = f64x2.div(f64x2.mul(f64x2.add(f64x2.add(x, x), constant(GAMMA, 8)), growth), product);
    const tail = addProduct(f64x2.mul(constant(GAMMA, 1), inverse), square, inline.always(series(DIGAMMA, 0, square)));
    v128.store(slope, f64x2.sub(f64x2.sub(logRaised, tail), ofProduct));
  }
  const leading = addProduct(f64x2.sub(constant(GAMMA, 2), raised), f64x2.sub(raised, constant(GAMMA, 1)), logRaised);
  return f64x2.sub(
    addProduct(leading, inverse, inline.always(series(GAMMA, 3, square))),
    inline.always(logarithm(product)),
  );
}

/** log of x (x + 1) … (x + count − 1). Unless `slope` is 0, its derivative in x is stored there. */
export function logRising(x: v128, count: f64, slope: usize): v128 {
  if (count > MAX_MULTIPLIED) {
    const below = logGamma(x, slope);
    const slopeBelow = slope ? v128.load(slope) : x;
    const above = logGamma(f64x2.add(x, f64x2.splat(count)), slope);
    if (slope) v128.store(slope, f64x2.sub(v128.load(slope), slopeBelow));
    return f64x2.sub(above, below);
  }
  let product = one();
  let growth = f64x2.splat(0);
  let term = x;
  for (let left = count as i32; left > 0; left--) {
    growth = addProduct(product, growth, term);
    product = f64x2.mul(product, term);
    term = f64x2.add(term, one());
  }
  if (slope) v128.store(slope, f64x2.div(growth, product));
  return inline.always(logarithm(product));
}
