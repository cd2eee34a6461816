// The functions that an expression may call. Each reduces its arguments to a recipe.
import type { DateOrder } from '../spelling/times.js';
import { Arguments, listedLabels } from './arguments.js';
import { columnNamed, type Expression } from './expression.js';
import { ELEMENTARY, type OperationName } from './operations.js';
import { operation, unlabelled, type Baseline, type LabelsRecipe, type Recipe, type Statistic } from './recipe.js';
import { CONSTANTS } from './tokens.js';

export interface Definition {
  parameters: readonly string[];
  /** `recipeOf` reduces the argument of that name. */
  reduce(given: Arguments, recipeOf: (parameter: string) => Recipe): Recipe;
}

const MAX_DEGREE = 20;

function ofOne(reduce: (operand: Recipe) => Recipe): Definition {
  return { parameters: ['x'], reduce: (_, recipeOf) => reduce(recipeOf('x')) };
}

function ofTwo(name: OperationName): Definition {
  return { parameters: ['x', 'y'], reduce: (_, recipeOf) => operation(name, recipeOf('x'), recipeOf('y')) };
}

/** Missing values are always left out, so `na.rm` changes nothing. */
function summary(statistic: Statistic): Definition {
  return {
    parameters: ['x', 'na.rm'],
    reduce(given, recipeOf) {
      const second = given.optional('na.rm');
      if (second && /^m(?:in|ax)$/.test(statistic) && !CONSTANTS.has(columnNamed(second) ?? ''))
        throw given.error(`is that of a whole column. For each row's, write p${statistic}(a, b)`);
      given.literal('na.rm', ['boolean'], true);
      return { kind: 'statistic', statistic, operand: recipeOf('x') };
    },
  };
}

function labelled(operand: Recipe, order: Expression | undefined, baseline: Baseline | null): LabelsRecipe {
  const inner = operand.kind === 'labels' ? operand : null;
  return {
    kind: 'labels',
    operand: unlabelled(operand),
    order: order ? listedLabels(order) : (inner?.order ?? null),
    baseline: baseline ?? (order ? null : (inner?.baseline ?? null)),
  };
}

/** patsy's: a number is a label if there is one like it, and otherwise a place counted from 0. */
function reference(given: Arguments, parameter: string): Baseline | null {
  if (!given.optional(parameter)) return null;
  const value = given.literal(parameter, ['string', 'number', 'boolean']);
  return { label: String(value), ...(typeof value === 'number' && { place: value + 1 }) };
}

function treatmentBaseline(given: Arguments): Baseline | null {
  const contrast = given.optional('contrast');
  if (!contrast) return null;
  if (!('name' in contrast) || !/^(?:contr\.)?treatment$/i.test(contrast.name))
    throw given.error(
      'has only treatment contrasts, as in C(x, Treatment("b")), which compare each label with a baseline',
    );
  return contrast.kind === 'call' ? reference(new Arguments(contrast, ['reference']), 'reference') : null;
}

function dateOrder(given: Arguments): DateOrder | null {
  const format = given.literal('format', ['string'], '%F');
  if (/^%d[-/.]%m[-/.]%[Yy]/.test(format)) return 'dmy';
  if (/^%m[-/]%d[-/]%[Yy]/.test(format)) return 'mdy';
  if (/^(?:%F|%Y[-/.]?%m[-/.]?%d)|%[Bb].*%[Yy]/.test(format)) return null;
  throw given.error('takes a format such as "%Y-%m-%d", "%d/%m/%Y" or "%m/%d/%Y"');
}

const factor: Definition = {
  parameters: ['x', 'levels'],
  reduce: (given, recipeOf) => labelled(recipeOf('x'), given.optional('levels'), null),
};

const asNumeric: Definition = {
  parameters: ['x'],
  reduce(given, recipeOf) {
    // A factor gives the places of its labels. By way of as.character() it gives the numbers that they spell.
    const inner = given.required('x');
    const isSpelled = inner.kind === 'call' && inner.name === 'as.character';
    return { kind: 'number', operand: isSpelled ? unlabelled(recipeOf('x')) : recipeOf('x') };
  },
};

const DECLARED: Record<string, Definition> = {
  I: {
    // Not "x", so that I(x = 3), a slip for I(x == 3), is refused.
    parameters: ['value'],
    reduce: (_, recipeOf) => recipeOf('value'),
  },
  ...Object.fromEntries(
    Object.keys(ELEMENTARY).map((name) => [name, ofOne((operand) => operation(name as OperationName, operand))]),
  ),
  log: {
    parameters: ['x', 'base'],
    reduce(given, recipeOf) {
      const natural = operation('log', recipeOf('x'));
      return given.optional('base') ? operation('/', natural, operation('log', recipeOf('base'))) : natural;
    },
  },
  square: ofOne((operand) => operation('^', operand, { kind: 'constant', value: 2 })),
  power: ofTwo('^'),
  pmin: ofTwo('pmin'),
  pmax: ofTwo('pmax'),
  ifelse: {
    parameters: ['test', 'yes', 'no'],
    reduce: (_, recipeOf) => ({ kind: 'choice', operands: [recipeOf('test'), recipeOf('yes'), recipeOf('no')] }),
  },
  'is.na': ofOne((operand) => ({ kind: 'isMissing', operand })),

  ...Object.fromEntries((['mean', 'median', 'min', 'max', 'sd'] as const).map((name) => [name, summary(name)])),
  std: summary('populationSd'),
  center: ofOne((operand) => ({ kind: 'standardised', operand, centre: 'mean', spread: 1 })),
  standardize: ofOne((operand) => ({ kind: 'standardised', operand, centre: 'mean', spread: 'populationSd' })),
  scale: {
    parameters: ['x', 'center', 'scale'],
    reduce(given, recipeOf) {
      const [centre, spread] = ['center', 'scale'].map((name) => given.literal(name, ['boolean', 'number'], true));
      if (typeof centre === 'number' && spread === true) {
        const operand = operation('-', recipeOf('x'), { kind: 'constant', value: centre });
        return { kind: 'standardised', operand, centre: 0, spread: 'rootMeanSquare' };
      }
      return {
        kind: 'standardised',
        operand: recipeOf('x'),
        centre: centre === true ? 'mean' : Number(centre),
        spread: spread === true ? (centre ? 'sd' : 'rootMeanSquare') : spread === false ? 1 : spread,
      };
    },
  },
  poly: {
    parameters: ['x', 'degree', 'raw'],
    reduce(given, recipeOf) {
      const third = given.optional('raw');
      if (third?.kind === 'name' && !CONSTANTS.has(third.name))
        throw given.error('takes one column. For two, write poly(a, 2) * poly(b, 2)');
      const degree = given.literal('degree', ['number']);
      if (!Number.isInteger(degree) || degree < 1 || degree > MAX_DEGREE)
        throw given.error(`takes a whole number from 1 to ${MAX_DEGREE} as its degree`);
      return { kind: 'polynomials', operand: recipeOf('x'), degree, isRaw: given.literal('raw', ['boolean'], false) };
    },
  },

  factor,
  'as.factor': factor,
  'as.character': ofOne((operand) => labelled(operand, undefined, null)),
  relevel: {
    parameters: ['x', 'ref'],
    reduce(given, recipeOf) {
      const ref = given.literal('ref', ['string', 'number', 'boolean']);
      return labelled(recipeOf('x'), undefined, typeof ref === 'number' ? { place: ref } : { label: String(ref) });
    },
  },
  C: {
    parameters: ['x', 'contrast', 'levels'],
    reduce: (given, recipeOf) => labelled(recipeOf('x'), given.optional('levels'), treatmentBaseline(given)),
  },
  T: {
    parameters: ['x', 'ref'],
    reduce: (given, recipeOf) => labelled(recipeOf('x'), undefined, reference(given, 'ref')),
  },

  'as.numeric': asNumeric,
  'as.integer': { ...asNumeric, reduce: (given, recipeOf) => operation('trunc', asNumeric.reduce(given, recipeOf)) },
  'as.logical': ofOne((operand) => operation('!=', operand, { kind: 'constant', value: 0 })),
  'as.Date': {
    parameters: ['x', 'format'],
    reduce: (given, recipeOf) => operation('floor', { kind: 'date', operand: recipeOf('x'), order: dateOrder(given) }),
  },
};

/** Other names of the same functions, mostly NumPy's. */
const SYNONYMS = {
  'as.double': 'as.numeric',
  'as.vector': 'I',
  absolute: 'abs',
  arcsin: 'asin',
  arcsinh: 'asinh',
  ceil: 'ceiling',
  if_else: 'ifelse',
  logit: 'qlogis',
  maximum: 'pmax',
  minimum: 'pmin',
  where: 'ifelse',
};

export const FUNCTIONS: ReadonlyMap<string, Definition> = new Map([
  ...Object.entries(DECLARED),
  ...Object.entries(SYNONYMS).map(([synonym, name]) => [synonym, DECLARED[name]] as const),
]);

/** Without its package, as in stats::poly or np.log. */
export function bareName(name: string): string {
  return name.replace(/^(?:\w+::|(?:np|numpy|math)\.)/, '');
}
