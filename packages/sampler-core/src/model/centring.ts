// Moves a level's intercept to the centre of its slopes' covariates, so that priors there do not depend on where 0 lies.
//
// Each numeric column gives up what the simpler columns of its run explain of it: `year` its mean, and `year:sexM` its
// mean among men. The columns span what they did, so this is a change of basis, which results undo.
import { Matrix, solve } from 'ml-matrix';
import { newDoubles } from '../math/shared.js';
import { addMultiple, copied, divided, filled } from '../math/vectors.js';
import { columnsOfCovariate, type Encoding } from './covariates/encoding.js';
import type { Frame } from './frame.js';
import { repeatedDot } from './frequencies.js';

/** effects[target] += weight · effects[source]. In turn they take centred effects to the user's, in standard units. */
export interface Shear {
  target: number;
  source: number;
  weight: number;
}

/** The covariate of a coefficient is size · values, and `values` has a mean square of 1. Null stands for ones. */
export interface SlopeColumn {
  values: Float64Array | null;
  size: number;
}

/** A coefficient, and the simpler ones that it is centred on. */
export type Centring = [source: number, targets: number[]][];

/** A column of which less is left is one that the simpler columns determine, and has no centre to move to. */
const LEAST_LEFT = 1e-12;

export function scaledColumn(values: Float64Array, { frequencies, observations }: Frame): SlopeColumn {
  const size = Math.sqrt(repeatedDot(values, values, frequencies) / observations);
  return { values: divided(values, size), size };
}

/** For the coefficients `members` of a run, the simplest first. A power counts as simpler than those that follow it. */
export function planCentring({ covariates, factors }: Encoding, factor: number, members: readonly number[]): Centring {
  const numbersIn = (member: number): number[] =>
    factors[factor].coefficients[member].parts.flatMap(({ covariate, label }) => (label === null ? covariate : []));
  const columnsOf = (numbers: readonly number[]): string[] =>
    numbers.flatMap((number) => columnsOfCovariate(covariates[number]));
  const ordered = members.toSorted((left, right) => numbersIn(left).length - numbersIn(right).length);
  return ordered.flatMap((source, place): Centring => {
    const own = numbersIn(source);
    const isSimpler = (other: number[]): boolean =>
      own.some((number) => !other.includes(number)) && columnsOf(other).every((name) => columnsOf(own).includes(name));
    const targets = ordered.slice(0, place).filter((other) => isSimpler(numbersIn(other)));
    return targets.length ? [[source, targets]] : [];
  });
}

/** Replaces the columns that `centring` names, and returns the shears that undo it. */
export function centreColumns(columns: SlopeColumn[], centring: Centring, frame: Frame): Shear[] {
  const ones = filled(newDoubles(centring.length ? frame.rows : 0), 1);
  const valuesOf = (index: number): Float64Array => columns[index].values ?? ones;
  const product = (left: number, right: number): number =>
    repeatedDot(valuesOf(left), valuesOf(right), frame.frequencies);

  const shears: Shear[] = [];
  for (const [source, targets] of centring) {
    const gram = targets.map((left) => targets.map((right) => product(left, right)));
    const totals = Matrix.columnVector(targets.map((target) => product(target, source)));
    // The singular value decomposition copes with targets that are collinear.
    const explained = solve(gram, totals, true).to1DArray();
    const residuals = copied(valuesOf(source));
    targets.forEach((target, i) => addMultiple(residuals, -explained[i], valuesOf(target)));
    const { values, size: left } = scaledColumn(residuals, frame);
    if (!(left > LEAST_LEFT)) continue;
    columns[source] = { values, size: left * columns[source].size };
    shears.unshift(...targets.map((target, i) => ({ target, source, weight: -explained[i] / left })));
  }
  return shears;
}

/** A name that two factors' coefficients share only if their columns are centred alike. */
export function centredName(names: readonly string[], shears: readonly Shear[], index: number): string {
  const targets = shears.flatMap(({ source, target }) => (source === index ? target : []));
  const isDirect = !shears.some(({ source }) => targets.includes(source));
  return [names[index], ...(isDirect ? targets.map((target) => names[target]) : names)].join(' less ');
}
