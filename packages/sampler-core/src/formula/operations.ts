// The arithmetic that a formula can do on a row. A stored fit names these, so none may be renamed. True is 1.

function roundHalfToEven(value: number): number {
  return Math.abs(value % 1) === 0.5 ? 2 * Math.round(value / 2) : Math.round(value);
}

/** Those that a formula calls by this very name. */
export const ELEMENTARY = {
  sqrt: Math.sqrt,
  exp: Math.exp,
  expm1: Math.expm1,
  abs: Math.abs,
  log1p: Math.log1p,
  log2: Math.log2,
  log10: Math.log10,
  sin: Math.sin,
  cos: Math.cos,
  tan: Math.tan,
  asin: Math.asin,
  tanh: Math.tanh,
  asinh: Math.asinh,
  sign: Math.sign,
  floor: Math.floor,
  ceiling: Math.ceil,
  trunc: Math.trunc,
  round: roundHalfToEven,
  qlogis: (p: number) => Math.log(p / (1 - p)),
  plogis: (x: number) => 1 / (1 + Math.exp(-x)),
};

const LOGICAL = {
  '==': (a: number, b: number) => Number(a === b),
  '!=': (a: number, b: number) => Number(a !== b),
  '<': (a: number, b: number) => Number(a < b),
  '<=': (a: number, b: number) => Number(a <= b),
  '>': (a: number, b: number) => Number(a > b),
  '>=': (a: number, b: number) => Number(a >= b),
  '&': (a: number, b: number) => Number(a !== 0 && b !== 0),
  '|': (a: number, b: number) => Number(a !== 0 || b !== 0),
  '!': (a: number) => Number(a === 0),
};

const DECLARED = {
  ...ELEMENTARY,
  ...LOGICAL,
  log: Math.log,
  pmin: Math.min,
  pmax: Math.max,
  negate: (a: number) => -a,
  '+': (a: number, b: number) => a + b,
  '-': (a: number, b: number) => a - b,
  '*': (a: number, b: number) => a * b,
  '/': (a: number, b: number) => a / b,
  '^': (a: number, b: number) => a ** b,
  '%%': (a: number, b: number) => a - b * Math.floor(a / b),
  '%/%': (a: number, b: number) => Math.floor(a / b),
};

export type OperationName = keyof typeof DECLARED;

/** Those with one operand ignore the second. */
export const OPERATIONS: Readonly<Record<OperationName, (a: number, b: number) => number>> = DECLARED;

export function isLogicalOperation(name: OperationName): boolean {
  return name in LOGICAL;
}
