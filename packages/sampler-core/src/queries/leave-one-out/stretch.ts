// For a response g(y), each row's log |g′(y)|, which turns a density of g(y) into one of y.
import { OPERATIONS, type OperationName } from '../../formula/operations.js';
import { isLabelStep, leavesOf, type NumberStep, type Step } from '../../model/covariates/computation.js';

/** The slope of a result, from its operands a and b and their slopes. The operations that are absent cannot be undone. */
const SLOPES: Partial<Record<OperationName, (a: number, da: number, b: number, db: number) => number>> = {
  negate: (_, da) => -da,
  '+': (_a, da, _b, db) => da + db,
  '-': (_a, da, _b, db) => da - db,
  '*': (a, da, b, db) => da * b + a * db,
  '/': (a, da, b, db) => (da - (a * db) / b) / b,
  '^': (a, da, b, db) => (da && b * a ** (b - 1) * da) + (db && a ** b * Math.log(a) * db),
  sqrt: (a, da) => da / (2 * Math.sqrt(a)),
  exp: (a, da) => da * Math.exp(a),
  expm1: (a, da) => da * Math.exp(a),
  log: (a, da) => da / a,
  log1p: (a, da) => da / (1 + a),
  log2: (a, da) => da / (a * Math.LN2),
  log10: (a, da) => da / (a * Math.LN10),
  asin: (a, da) => da / Math.sqrt(1 - a * a),
  asinh: (a, da) => da / Math.hypot(1, a),
  tanh: (a, da) => da / Math.cosh(a) ** 2,
  qlogis: (a, da) => da / (a * (1 - a)),
  plogis: (a, da) => da / (2 * Math.cosh(a / 2)) ** 2,
};

function valueAndSlope(step: NumberStep, y: number): [number, number] {
  if (step.step === 'numbers') return [y, 1];
  if (step.step === 'constant') return [step.value ?? NaN, 0];
  if (step.step !== 'operation') return [NaN, NaN];
  const [[a, da], [b, db] = [0, 0]] = step.operands.map((operand) => valueAndSlope(operand, y));
  const isConstant = da === 0 && db === 0;
  return [OPERATIONS[step.name](a, b), isConstant ? 0 : (SLOPES[step.name]?.(a, da, b, db) ?? NaN)];
}

/** The one column of numbers that a response is computed from, if there is just one. */
export function soleColumn(root: Step): string | null {
  const leaves = leavesOf(root);
  const isSole = leaves.every((leaf) => leaf.step === 'numbers' && leaf.column === leaves[0].column);
  return isSole && leaves.length > 0 ? leaves[0].column : null;
}

/** Null unless g rises, or falls, at a finite rate in every row. */
export function logStretches(root: Step, column: Float64Array): Float64Array | null {
  if (isLabelStep(root)) return null;
  const slopes = column.map((y) => valueAndSlope(root, y)[1]);
  const logs = slopes.map((slope) => Math.log(slope * Math.sign(slopes[0])));
  return logs.every(Number.isFinite) ? logs : null;
}
