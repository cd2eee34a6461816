// What a formula means: a response, fixed terms, offsets, grouping terms and a latent term.
import type { Warning } from '../messages/errors.js';
import { Arguments } from './arguments.js';
import { columnsOfDot } from './dot.js';
import { isOperation, type Call } from './expression.js';
import { bareName } from './functions.js';
import { addGroupings, writeGrouping, type Grouping } from './groupings.js';
import { addIntercepts, parseLatent, writeLatent, type Latent } from './latent.js';
import { parseLeftSide, writeLeftSide, type LeftSide } from './left-side.js';
import { parseSyntax } from './syntax.js';
import { signedSummands, TermExpander, writeTerms, type Terms } from './terms.js';
import { formulaError } from './tokens.js';
import { parseNumericVariable, type Variable } from './variable.js';

export interface Formula extends LeftSide {
  fixed: Terms;
  offsets: Variable[];
  groupings: Grouping[];
  latent: Latent | null;
}

/** What a formula needs to know of the data. Without it, "." stands for nothing. */
interface Surroundings {
  columnNames: readonly string[];
  /** The columns that other fields of the model use. */
  taken: readonly string[];
  warnings: Warning[];
}

export function parseFormula(
  text: string,
  { columnNames, taken, warnings }: Surroundings = { columnNames: [], taken: [], warnings: [] },
): Formula {
  const { left, right } = parseSyntax(text, columnNames);
  const leftSide = parseLeftSide(left);
  const groupings: Grouping[] = [];
  const offsets: Variable[] = [];
  const latents: Call[] = [];
  const slopes = new TermExpander((position) => {
    throw formulaError(position, '"." cannot stand in a grouping term. Name the columns.');
  });
  const fixed = signedSummands(right).filter(({ expression, isAdded }) => {
    if (isAdded && isOperation(expression, '|', '||')) addGroupings(groupings, expression, slopes);
    else if (isAdded && expression.kind === 'call' && bareName(expression.name) === 'offset')
      offsets.push(parseNumericVariable(new Arguments(expression, ['x']).required('x'), 'an offset'));
    else if (isAdded && expression.kind === 'call' && expression.name === 'latent') latents.push(expression);
    else return true;
    return false;
  });
  const latent = parseLatent(latents);
  if (latent) addIntercepts(groupings, latent);

  const { response, trials, frequencies } = leftSide;
  const withRoles = [response, trials ?? [], offsets, groupings].flat().flatMap(({ columns }) => columns);
  let dot: string[] | undefined;
  const expander = new TermExpander(
    () => (dot ??= columnsOfDot(fixed, [...taken, ...withRoles, frequencies ?? []].flat(), columnNames, warnings)),
  );
  return { ...leftSide, fixed: expander.expand(fixed), offsets, groupings, latent };
}

export function writeFormula(formula: Formula): string {
  const { fixed, offsets, groupings, latent } = formula;
  const terms = [writeTerms(fixed), ...offsets.map(({ text }) => `offset(${text})`), ...groupings.map(writeGrouping)];
  if (latent) terms.push(writeLatent(latent));
  return `${writeLeftSide(formula)} ~ ${terms.join(' + ')}`;
}

/** Every variable of the fixed terms and the slopes, once each. */
export function variablesOf({ fixed, groupings }: Formula): Variable[] {
  const all = [fixed, ...groupings.map(({ effects }) => effects)].flatMap(({ products }) => products.flat());
  return [...new Map(all.map((variable) => [variable.text, variable])).values()];
}
