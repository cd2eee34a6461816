// Priors: their text, their change of units and their densities.
import { softplus } from '../math/special.js';
import { ModelError } from '../messages/errors.js';
import { suggest } from '../messages/text.js';
import { isFiniteNumeral } from '../spelling/numbers.js';

type Distribution =
  | { kind: 'flat' }
  | { kind: 'constant'; value: number }
  | { kind: 'normal'; mean: number; scale: number }
  | { kind: 'student_t'; df: number; scale: number }
  | { kind: 'cauchy'; scale: number }
  | { kind: 'exponential'; rate: number }
  | { kind: 'gamma_precision'; shape: number; rate: number }
  | { kind: 'gamma'; shape: number; rate: number }
  | { kind: 'beta'; a: number; b: number }
  | { kind: 'lkj'; eta: number };

/** A centred prior is on the covariance of a level's effects at the centre of their covariates, and not where those are 0. */
export type Prior = Distribution & { isCentred?: boolean };

/** What a parameter can be: any number, a positive one, a chance, or a correlation matrix. */
export type Support = 'location' | 'scale' | 'chance' | 'correlation';

interface Form {
  /** `0` must be zero, `mean` and `value` may be anything, and all others must be positive. */
  parameters: readonly string[];
  supports: readonly Support[];
}

const FORMS = new Map<string, Form>([
  ['flat', { parameters: [], supports: ['location', 'scale', 'chance', 'correlation'] }],
  ['constant', { parameters: ['value'], supports: ['location', 'scale', 'chance', 'correlation'] }],
  ['normal', { parameters: ['mean', 'scale'], supports: ['location', 'scale'] }],
  ['student_t', { parameters: ['df', '0', 'scale'], supports: ['scale'] }],
  ['cauchy', { parameters: ['0', 'scale'], supports: ['scale'] }],
  ['exponential', { parameters: ['rate'], supports: ['scale'] }],
  ['gamma_precision', { parameters: ['shape', 'rate'], supports: ['scale'] }],
  ['gamma', { parameters: ['shape', 'rate'], supports: ['scale'] }],
  ['beta', { parameters: ['a', 'b'], supports: ['chance'] }],
  ['lkj', { parameters: ['eta'], supports: ['correlation'] }],
]);

function spell(kind: string, values: readonly (string | number)[]): string {
  return values.length ? `${kind}(${values.join(', ')})` : kind;
}

/** `key` is the class or parameter name under which the user gave `text`. */
export function parsePrior(text: string, support: Support, key: string): Prior {
  const invalid = (reason: string): Error =>
    new ModelError('invalid_prior', `The prior "${text}" for ${key} ${reason}`, ['priors', key]);
  const choices = [...FORMS].filter(([, form]) => form.supports.includes(support));

  const inner = /^cent(?:re|ere)d\s*\((.*)\)$/s.exec(text.trim())?.[1];
  const [, kind = '', list = ''] = /^(\w+)\s*(?:\(([^()]*)\))?$/.exec((inner ?? text).trim()) ?? [];
  const form = FORMS.get(kind);
  if (kind && !form)
    throw invalid(
      `is not known. ${suggest(
        kind,
        choices.map(([name]) => name),
      )}`,
    );
  if (!form?.supports.includes(support)) {
    throw invalid(`must be one of ${choices.map(([name, { parameters }]) => spell(name, parameters)).join(', ')}.`);
  }

  const words = list.trim() ? list.split(',').map((word) => word.trim()) : [];
  if (words.length !== form.parameters.length || !words.every(isFiniteNumeral)) {
    throw invalid(`must have the form ${spell(kind, form.parameters)}, with a number for each parameter.`);
  }
  const fields = form.parameters.map((name, index) => [name, Number(words[index])] as const);
  for (const [name, value] of fields) {
    const isSigned = name === 'mean' || (name === 'value' && support !== 'scale');
    if (name === 'value' && support === 'chance' && !(value > 0 && value < 1))
      throw invalid('needs a value between 0 and 1.');
    if (name === '0' && value !== 0) throw invalid(`must be centred on 0: ${spell(kind, form.parameters)}.`);
    if (name !== '0' && !isSigned && value <= 0) throw invalid(`needs a ${name} greater than 0.`);
  }
  if (inner !== undefined && kind === 'constant') throw invalid('cannot be both centred and constant.');
  const values = Object.fromEntries(fields.filter(([name]) => name !== '0'));
  return { kind, ...values, ...(inner !== undefined && { isCentred: true }) } as Prior;
}

export function writePrior({ isCentred, ...prior }: Prior): string {
  const values: Record<string, string | number> = { ...prior, 0: 0 };
  const text = spell(prior.kind, FORMS.get(prior.kind)?.parameters.map((name) => values[name]) ?? []);
  return isCentred ? `centred(${text})` : text;
}

/** The prior of x/unit. */
export function standardisePrior(prior: Prior, unit: number): Prior {
  switch (prior.kind) {
    case 'constant':
      return { ...prior, value: prior.value / unit };
    case 'normal':
      return { ...prior, mean: prior.mean / unit, scale: prior.scale / unit };
    case 'student_t':
    case 'cauchy':
      return { ...prior, scale: prior.scale / unit };
    case 'exponential':
    case 'gamma':
      return { ...prior, rate: prior.rate * unit };
    case 'gamma_precision':
      return { ...prior, rate: prior.rate / unit / unit };
    default:
      return prior;
  }
}

/** The log density of log σ, up to a constant: that of σ, plus log σ for the change of variable. */
export function logScaleDensity(prior: Prior, logScale: number): number {
  const scale = Math.exp(logScale);
  switch (prior.kind) {
    case 'normal':
      return logScale - 0.5 * ((scale - prior.mean) / prior.scale) ** 2;
    case 'student_t':
      return logScale - 0.5 * (prior.df + 1) * Math.log1p((scale / prior.scale) ** 2 / prior.df);
    case 'cauchy':
      return logScale - Math.log1p((scale / prior.scale) ** 2);
    case 'exponential':
      return logScale - prior.rate * scale;
    case 'gamma':
      return prior.shape * logScale - prior.rate * scale;
    case 'gamma_precision':
      return -2 * prior.shape * logScale - prior.rate / (scale * scale);
    default:
      return logScale;
  }
}

/** The log density of a chance's log odds, up to a constant. A flat prior is beta(1, 1). */
export function logOddsDensity(prior: Prior, logOdds: number): number {
  const [a, b] = prior.kind === 'beta' ? [prior.a, prior.b] : [1, 1];
  return a * logOdds - (a + b) * softplus(logOdds);
}
