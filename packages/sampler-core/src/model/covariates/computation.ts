// How a covariate follows from one row's cells. It holds all that was learned from the fit's data, and is stored as JSON.
import type { OperationName } from '../../formula/operations.js';
import type { DateOrder } from '../../spelling/times.js';

/** A step that gives a number, or NaN for a missing value. True is 1. */
export type NumberStep =
  | { step: 'constant'; value: number | null }
  | { step: 'numbers' | 'truths'; column: string }
  /** Since 1970. Without an `order`, a date that depends on one is refused. */
  | { step: 'days'; column: string; order: DateOrder | null }
  | { step: 'operation'; name: OperationName; operands: NumberStep[] }
  | { step: 'choice'; operands: [test: NumberStep, yes: NumberStep, no: NumberStep] }
  | { step: 'isMissing'; operands: [NumberStep] }
  /** Whether a label is one of `labels`, or its place among them from 1. */
  | { step: 'among' | 'place'; operands: [LabelStep]; labels: string[] }
  | { step: 'same'; operands: [LabelStep, LabelStep] }
  /** q_k, where q_0 = 1/norms[0] and norms[j + 1] q_{j+1} = (x − centres[j]) q_j − norms[j] q_{j−1}. */
  | { step: 'polynomial'; operands: [NumberStep]; centres: number[]; norms: number[] };

/** A step that gives a label, or null for a missing value. */
export type LabelStep =
  | { step: 'text'; value: string | null }
  /** `seen` are the labels that the column had, if they were few. */
  | { step: 'labels'; column: string; seen?: string[] }
  | { step: 'spelled'; operands: [NumberStep]; isLogical: boolean }
  | { step: 'labelChoice'; operands: [test: NumberStep, yes: LabelStep, no: LabelStep] };

export type Step = NumberStep | LabelStep;

/** `text` is the expression as the formula spells it. */
export interface Computation<Kind extends Step = Step> {
  text: string;
  root: Kind;
}

/** The steps that read a column. */
export function leavesOf(step: Step): (Step & { column: string })[] {
  if ('column' in step) return [step];
  return 'operands' in step ? step.operands.flatMap(leavesOf) : [];
}

export function isLabelStep(step: Step): step is LabelStep {
  return ['text', 'labels', 'spelled', 'labelChoice'].includes(step.step);
}
