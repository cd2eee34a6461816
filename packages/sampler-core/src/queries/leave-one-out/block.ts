// The levels that owe much to one row, and the line through their effects along which leaving that row out moves them.
//
// Let a be these levels' effects, with prior covariance Σ = LLᵀ, and let row k add z_k · a to its linear predictor and
// have curvature c_k. With C = Σ c_k z_k z_kᵀ, the line is a + tv for v = (Σ⁻¹ + C)⁻¹ z, where z is the left-out row's.
// Integrating over t is exact for any v, and with this one it does all that integrating over a would do for a Gaussian.
import { triangle } from '../../math/packed.js';
import { factorise, solve } from '../../math/small-systems.js';
import { dot } from '../../math/vectors.js';
import type { CoefficientDraws } from '../joint-draws.js';
import type { ChosenLevels } from './choose-levels.js';
import type { ScoringPlan } from './plan.js';

/** One of the effects in a. */
interface Effect {
  factor: number;
  level: number;
  coefficient: number;
  draws: CoefficientDraws;
}

export class Block {
  /** All rows of the levels, the left-out one first. */
  readonly rows: number[];
  /** For the draw last aimed at: how far a step in t moves each row's linear predictor, and the log prior −pt − ½qt². */
  readonly moves: Float64Array;
  priorPull = 0;
  priorPrecision = 0;

  private readonly effects: Effect[];
  /** z_k */
  private readonly loadings: Float64Array[];
  /** C, L and CL, all square, and I + LᵀCL, packed. */
  private readonly curvature: Float64Array;
  private readonly root: Float64Array;
  private readonly product: Float64Array;
  private readonly system: Float64Array;
  /** L⁻¹v and v */
  private readonly whitened: Float64Array;
  private readonly direction: Float64Array;

  /** `curvatureOf` counts all the rows that a row stands for. */
  constructor(
    private readonly plan: ScoringPlan,
    { levels, rows }: ChosenLevels,
    curvatureOf: (row: number) => number,
  ) {
    const { fit, design } = plan;
    this.effects = levels.flatMap(({ factor, level }) =>
      fit.factors[factor].coefficients.map((draws, coefficient) => ({ factor, level, coefficient, draws })),
    );
    this.rows = rows;
    this.moves = new Float64Array(rows.length);

    const size = this.effects.length;
    [this.curvature, this.root, this.product, this.whitened, this.direction] = [2, 2, 2, 1, 1].map(
      (power) => new Float64Array(size ** power),
    );
    this.system = new Float64Array(triangle(size));
    this.loadings = this.rows.map((member) => {
      const loading = Float64Array.from(this.effects, ({ factor, level, coefficient }) => {
        const { codes, values } = design.factors[factor];
        return codes[member] === level ? (values[coefficient]?.[member] ?? 1) : 0;
      });
      const weight = curvatureOf(member);
      for (let r = 0; r < size; r++)
        for (let c = 0; c < size; c++) this.curvature[r * size + c] += weight * loading[r] * loading[c];
      return loading;
    });
  }

  /** Solves (I + LᵀCL) e = Lᵀz, so that v = Le and Σ⁻¹v = z − Cv. Σ is never inverted, and may be singular. */
  aim(draw: number): void {
    const { effects, curvature, root, product, system, whitened, direction, loadings } = this;
    const { factors, count } = this.plan.fit;
    const size = effects.length;
    for (let r = 0; r < size; r++) {
      const { factor, coefficient } = effects[r];
      for (let c = 0; c <= coefficient; c++)
        root[r * size + r - coefficient + c] = factors[factor].population[triangle(coefficient) + c][draw];
    }
    for (let r = 0; r < size; r++) {
      for (let c = 0; c < size; c++) product[r * size + c] = strided(curvature, r * size, 1, root, c, size);
    }
    for (let r = 0; r < size; r++) {
      whitened[r] = strided(loadings[0], 0, 1, root, r, size);
      for (let c = 0; c <= r; c++) system[triangle(r) + c] = Number(c === r) + strided(root, r, size, product, c, size);
    }
    solve(factorise(system, size), whitened);

    this.priorPrecision = dot(whitened, whitened);
    this.priorPull = 0;
    for (let r = 0; r < size; r++) {
      const { level, draws } = effects[r];
      direction[r] = strided(root, r * size, 1, whitened, 0, 1, size);
      const pull = loadings[0][r] - strided(product, r * size, 1, whitened, 0, 1, size);
      this.priorPull += pull * draws.unit * draws.draws[level * count + draw];
    }
    for (let k = 0; k < loadings.length; k++) this.moves[k] = dot(loadings[k], direction);
  }
}

/** Σ left[from + i · step] · right[start + i · stride], where a column of a square matrix has `stride` entries. */
function strided(
  left: Float64Array,
  from: number,
  step: number,
  right: Float64Array,
  start: number,
  stride: number,
  length = stride,
): number {
  let total = 0;
  for (let i = 0; i < length; i++) total += left[from + i * step] * right[start + i * stride];
  return total;
}
