// Special functions.

export function logistic(x: number): number {
  return 1 / (1 + Math.exp(-x));
}

/** log(1 + eˣ) */
export function softplus(x: number): number {
  return Math.max(x, 0) + Math.log1p(Math.exp(-Math.abs(x)));
}

/** For x > 0: Stirling's series, after raising x to at least 15. */
export function logGamma(x: number): number {
  let raised = x;
  let product = 1;
  while (raised < 15) product *= raised++;
  const inverseSquare = 1 / (raised * raised);
  const series =
    1 / 12 - inverseSquare * (1 / 360 - inverseSquare * (1 / 1260 - inverseSquare * (1 / 1680 - inverseSquare / 1188)));
  return (raised - 0.5) * Math.log(raised) - raised + 0.5 * Math.log(2 * Math.PI) + series / raised - Math.log(product);
}

/** ψ, the derivative of `logGamma`. */
export function digamma(x: number): number {
  let raised = x;
  let sum = 0;
  while (raised < 15) sum += 1 / raised++;
  const inverseSquare = 1 / (raised * raised);
  const series =
    1 / 12 - inverseSquare * (1 / 120 - inverseSquare * (1 / 252 - inverseSquare * (1 / 240 - inverseSquare / 132)));
  return Math.log(raised) - 0.5 / raised - inverseSquare * series - sum;
}

export function normalDensity(x: number): number {
  return Math.exp(-0.5 * x * x) / Math.sqrt(2 * Math.PI);
}

/** Mills' ratio Φ(−x)/φ(x) for x ≥ 0: a power series near 0, and Laplace's continued fraction beyond. Slow but exact. */
function exactMillsRatio(x: number): number {
  if (x > 1) {
    let tail = 0;
    for (let k = 1000; k > 0; k--) tail = k / (x + tail);
    return 1 / (x + tail);
  }
  let series = 0;
  for (let k = 0, term = x; k < 30; k++, term *= (x * x) / (2 * k + 1)) series += term;
  return 0.5 / normalDensity(x) - series;
}

const MILLS_SCALE = 4;
const MILLS_TERMS = 20;

/** Interpolates (x + s) M(x) at the Chebyshev points of t = (x − s)/(x + s), and converts to powers of t. */
function millsPolynomial(): Float64Array {
  const angles = Array.from({ length: MILLS_TERMS }, (_, node) => (Math.PI * (node + 0.5)) / MILLS_TERMS);
  const values = angles.map((angle) => {
    const x = (MILLS_SCALE * (1 + Math.cos(angle))) / (1 - Math.cos(angle));
    return (x + MILLS_SCALE) * exactMillsRatio(x);
  });
  const powers = new Float64Array(MILLS_TERMS);
  let [previous, chebyshev] = [
    new Float64Array(MILLS_TERMS).fill(1, 1, 2),
    new Float64Array(MILLS_TERMS).fill(1, 0, 1),
  ];
  for (let degree = 0; degree < MILLS_TERMS; degree++) {
    const weight =
      values.reduce((total, value, node) => total + value * Math.cos(degree * angles[node]), 0) *
      ((degree ? 2 : 1) / MILLS_TERMS);
    chebyshev.forEach((coefficient, power) => (powers[power] += weight * coefficient));
    [previous, chebyshev] = [
      chebyshev,
      previous.map((coefficient, power) => (power ? 2 * chebyshev[power - 1] : 0) - coefficient),
    ];
  }
  return powers.reverse();
}

/** Highest power first. The SIMD kernels evaluate the same polynomial. */
export const MILLS_COEFFICIENTS = millsPolynomial();

/** Φ(−x)/φ(x) for x ≥ 0, to about 1e-13. */
export function millsRatio(x: number): number {
  const inverse = 1 / (x + MILLS_SCALE);
  const t = 1 - 2 * MILLS_SCALE * inverse;
  let value = 0;
  for (let i = 0; i < MILLS_TERMS; i++) value = value * t + MILLS_COEFFICIENTS[i];
  return value * inverse;
}

export function normalCdf(x: number): number {
  const tail = normalDensity(x) * millsRatio(Math.abs(x));
  return x < 0 ? tail : 1 - tail;
}

/** Finite however far below 0 x lies. */
export function logNormalCdf(x: number): number {
  return x < 0 ? Math.log(millsRatio(-x) / Math.sqrt(2 * Math.PI)) - 0.5 * x * x : Math.log1p(-normalCdf(-x));
}
