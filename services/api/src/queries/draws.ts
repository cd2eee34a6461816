// Selects draws by variable. Where levels are among them, only the iterations at which levels were kept are given.
import { invalid } from '@crosshatch/contract';
import { findLevel, keptIndex, labelOf, levelCount, suggest } from '@crosshatch/sampler-core/ask';
import type { Context } from '../context.js';
import { loadLabels, type OpenFit } from './open-fit.js';

export interface DrawTable {
  names: string[];
  columns: Float64Array[];
}

type Selection =
  | { kind: 'parameter'; names: [string]; index: number }
  | { kind: 'levels'; names: string[]; term: number; coefficient: number; first: number };

const MAX_VALUES = 20_000_000;

async function selectLevels(context: Context, fit: OpenFit, variable: string): Promise<Selection[] | null> {
  for (const [term, { name }] of fit.result.terms.entries()) {
    const prefix = `r_${name}`;
    if (variable !== prefix && !variable.startsWith(`${prefix}[`)) continue;
    const labels = await loadLabels(context, fit, term);
    const selections = (fit.stored.layout.coefficients[term] ?? []).flatMap(
      ({ name: coefficientName }, coefficient): Selection[] => {
        const suffix = `,${coefficientName}]`;
        if (variable === prefix)
          return [
            {
              kind: 'levels',
              names: Array.from(
                { length: levelCount(labels) },
                (_, level) => `${prefix}[${labelOf(labels, level)}${suffix}`,
              ),
              term,
              coefficient,
              first: 0,
            },
          ];
        const first = variable.endsWith(suffix)
          ? findLevel(labels, variable.slice(prefix.length + 1, -suffix.length))
          : -1;
        return first < 0 ? [] : [{ kind: 'levels', names: [variable], term, coefficient, first }];
      },
    );
    if (selections.length) return selections;
  }
  return null;
}

async function selectOne(context: Context, fit: OpenFit, variable: string): Promise<Selection[] | null> {
  const index = fit.result.parameters.findIndex(({ name }) => name === variable);
  return index >= 0 ? [{ kind: 'parameter', names: [variable], index }] : selectLevels(context, fit, variable);
}

/** Names may hold commas themselves, so a value is split only if it is no variable as it stands. */
async function select(context: Context, fit: OpenFit, value: string): Promise<Selection[]> {
  const whole = await selectOne(context, fit, value.normalize());
  if (whole) return whole;
  const selections: Selection[] = [];
  for (const variable of value.normalize().match(/(?:\[[^\]]*\]?|[^,[])+/g) ?? [value]) {
    const selected = await selectOne(context, fit, variable.trim());
    if (!selected) {
      const names = [
        ...fit.result.parameters.map(({ name }) => name),
        ...fit.result.terms.map(({ name }) => `r_${name}`),
      ];
      throw invalid(
        'unknown_variable',
        `The fit has no variable "${variable}". ${suggest(variable, names)} A level is named like r_factor[label,Intercept].`,
        'variables',
      );
    }
    selections.push(...selected);
  }
  return selections;
}

export async function selectDraws(
  context: Context,
  fit: OpenFit,
  variables: readonly string[] | null,
): Promise<DrawTable> {
  const { stored } = fit;
  const { chains, draws, keptDraws, coefficients } = stored.layout;
  const wanted = variables ?? fit.result.parameters.map(({ name }) => name);
  const selections = (await Promise.all([...new Set(wanted)].map((value) => select(context, fit, value)))).flat();
  const kept = selections.some(({ kind }) => kind === 'levels') ? keptDraws : { stride: 1, perChain: draws };
  const { perChain } = kept;
  const rows = chains * perChain;
  const values = rows * selections.reduce((total, { names }) => total + names.length, 0);
  if (values > MAX_VALUES) {
    throw invalid(
      'too_many_values',
      `That is ${values} numbers, and one answer holds ${MAX_VALUES}. Ask for fewer variables at a time.`,
      'variables',
    );
  }

  const column = (valueAt: (row: number) => number): Float64Array =>
    new Float64Array(rows).map((_, row) => valueAt(row));
  const drawOf = (row: number): number => Math.floor(row / perChain) * draws + keptIndex(kept, row % perChain);
  const table = new Map([
    ['.chain', column((row) => Math.floor(row / perChain) + 1)],
    ['.iteration', column((row) => keptIndex(kept, row % perChain) + 1)],
    ['.draw', column((row) => drawOf(row) + 1)],
  ]);
  for (const selection of selections) {
    if (selection.kind === 'parameter') {
      const all = await stored.parameterDraws(selection.index);
      table.set(
        selection.names[0],
        column((row) => all[drawOf(row)] ?? NaN),
      );
    } else {
      const { term, coefficient, first, names } = selection;
      const unit = coefficients[term]?.[coefficient]?.unit ?? NaN;
      const own = await stored.levelDraws(term, coefficient, first, names.length);
      names.forEach((name, level) =>
        table.set(
          name,
          column((row) => unit * (own[level * rows + row] ?? NaN)),
        ),
      );
    }
  }
  return { names: [...table.keys()], columns: [...table.values()] };
}
