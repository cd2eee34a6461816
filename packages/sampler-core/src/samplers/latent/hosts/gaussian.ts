// A latent term in a Gaussian model. Its levels are drawn exactly, and the engine's tables are summed afresh in each
// sweep from the response less the term.
import type { Arena } from '../../../kernels/arena.js';
import { LANES, type Lanes } from '../../../kernels/kernels.js';
import { symmetricEntry, triangle } from '../../../math/packed.js';
import type { Design } from '../../gaussian/design/design.js';
import type { Chain as EngineChain } from '../../gaussian/state.js';
import { refreshBlock } from '../../gaussian/updates/block.js';
import { constantOf, holdsScales, partnersOf } from '../chain.js';
import type { Chain, FixedIntercept, Host, TermWriter } from '../chain.js';
import { LevelPrior } from '../updates/level-prior.js';
import { moveScales, sliceLength, type ScaleLikelihood } from '../updates/scales.js';
import type { GaussianRows } from './gaussian-rows.js';

export interface GaussianHostState {
  /** The pair's own Cᵀy, then Zᵀy for each block, and Σ weight · y². */
  tables: Lanes[];
  squares: Lanes;
  /** The rest is room. */
  weighted: Lanes;
  minusOne: Lanes;
  move: Lanes;
  factor: Lanes;
  out: Lanes;
}

/**
 * A draw lands on the far side of its conditional mean, this much as far as it stood (Adler, 1981). The two sides and λ
 * then keep moving the same way for several sweeps, where plain draws would only jostle each other.
 */
const OVERSHOOT = 0.7;
const SCALE_STEP = Math.acos(-OVERSHOOT) / (Math.PI / 2);

export function createGaussianHost(
  arena: Arena,
  design: Design,
  [rows]: GaussianRows[],
  rank: number,
): GaussianHostState {
  return {
    tables: [design.core, ...design.blocks].map(({ response }) => arena.lanes(response.length / LANES)),
    squares: arena.lanes(1),
    weighted: arena.lanes(rows.weights ? rows.partners.length : 0),
    minusOne: arena.broadcast([-1]),
    move: arena.lanes(rank + 1),
    factor: arena.lanes(triangle(rank + 2)),
    out: arena.lanes(1),
  };
}

/** The design as one pair of chains sees it. */
export function withOwnTables(design: Design, { tables, squares }: GaussianHostState): Design {
  return {
    ...design,
    totalSquares: squares,
    core: { ...design.core, response: tables[0] },
    blocks: design.blocks.map((block, index) => ({ ...block, response: tables[index + 1] })),
  };
}

export class GaussianHost implements Host {
  constructor(
    private readonly chain: Chain,
    private readonly engine: EngineChain,
    private readonly sides: readonly GaussianRows[],
    private readonly own: GaussianHostState,
    readonly intercept: FixedIntercept | null,
  ) {}

  drawSide(side: number, adaptation: number | null): void {
    const { chain, engine } = this;
    const isHeld = holdsScales(adaptation);
    this.addUpExcess(side);
    this.drawLevels(side, isHeld ? 0 : OVERSHOOT);
    if (isHeld) return;
    const logLikelihood = this.scaleLikelihood();
    chain.state.scaleMove.step.fill(SCALE_STEP);
    moveScales(chain, engine.state.residual.precision, 'sample', logLikelihood);
    if (side === 0) sliceLength(chain, adaptation !== null, logLikelihood);
  }

  receive(write: TermWriter): void {
    const { kernels, state } = this.chain;
    const { tables, squares, minusOne } = this.own;
    const [{ codes, response, weights, terms }] = this.sides;
    const excess = state.rest;
    write(codes, excess);
    kernels.addTerm(response, 0, minusOne, excess, excess);
    const weighted = weights ? this.own.weighted : excess;
    if (weights) kernels.multiply(weights, excess, weighted);
    kernels.dot(excess, weighted, squares);
    tables.forEach((table, index) => {
      table.fill(0);
      for (const term of terms[index]) kernels.sumTerm(term, 0, weighted, table);
      kernels.scale(minusOne, table);
    });
    this.refreshBlocks();
  }

  private refreshBlocks(): void {
    this.engine.state.blocks.forEach((_, index) => refreshBlock(this.engine, index));
  }

  /** By row: η − y, with only the constant of the term. */
  private addUpExcess(side: number): void {
    const { chain, engine } = this;
    const { kernels } = chain;
    const { response, terms } = this.sides[side];
    const excess = chain.state.rest;
    this.refreshBlocks();
    kernels.fillFrom(constantOf(chain), excess);
    kernels.addTerm(response, 0, this.own.minusOne, excess, excess);
    [engine.state.core.values, ...engine.state.blocks.map(({ cumulative }) => cumulative)].forEach((values, index) => {
      for (const term of terms[index]) kernels.addTerm(term, 0, values, excess, excess);
    });
  }

  /** Each level from its Gram matrix and the Cholesky factor of that. It also sums the system of λ. */
  private drawLevels(side: number, overshoot: number): void {
    const { chain, engine } = this;
    const { design, state, kernels, random } = chain;
    const { gram, ridge, rest, standardised, scaleSystem } = state;
    const [{ move, factor, out }, { rows, weights }, { system }] = [this.own, this.sides[side], gram];
    const variance = engine.state.residual.precision.map((precision) => 1 / precision);
    const spread = variance.map((own) => Math.sqrt((own * (1 - overshoot)) / (1 + overshoot)));
    const prior = new LevelPrior(chain, side, variance);
    const { point, centre } = prior;
    const [size, partners, range] = [design.rank + 1, partnersOf(chain, side), { first: 0, count: 0 }];
    const [last, pulls] = [LANES * triangle(size), new Float64Array(move.length)];
    const firstColumn = Int32Array.from(pulls, (_, i) => LANES * triangle(i >> 1) + (i & 1));

    scaleSystem.fill(0);
    for (let level = 0; level < rows.counts.length; level++) {
      range.first = rows.starts[level];
      range.count = rows.counts[level];
      prior.open(level);
      kernels.gram(partners, range, weights, rest, gram);
      random.fillNormal(move);
      for (let i = 0; i < pulls.length; i++) {
        pulls[i] = -system[last + i];
        system[last + i] = pulls[i] + ridge[i] * centre[i];
        move[i] *= spread[i & 1];
      }
      kernels.eliminate(size, size, system, ridge, factor, out);
      kernels.backSubstitute(size, factor, move);
      for (let i = 0; i < pulls.length; i++) {
        point[i] = move[i] + overshoot * (move[i] - point[i]);
        system[last + i] = pulls[i] - system[firstColumn[i]] * point[i & 1];
      }
      prior.close(level);
      kernels.addScaledSystem(standardised, system, scaleSystem);
    }
  }

  /** τ (bᵀθ − ½ θᵀSθ), where θ is the change in the term's constant and then λ. */
  private scaleLikelihood(): ScaleLikelihood {
    const { chain, engine } = this;
    const { scales, scaleSystem: system } = chain.state;
    const { precision } = engine.state.residual;
    const before = constantOf(chain).slice();
    const [point, total] = [new Float64Array(LANES + scales.length), new Float64Array(LANES)];
    const last = LANES * triangle(chain.design.rank + 1);
    return (slopes) => {
      point.set(constantOf(chain).map((value, lane) => value - before[lane]));
      point.set(scales, LANES);
      total.fill(0);
      for (let i = 0; i < point.length; i++) {
        let slope = system[last + i];
        for (let j = i & 1; j < point.length; j += LANES)
          slope -= system[LANES * symmetricEntry(i >> 1, j >> 1) + (i & 1)] * point[j];
        slopes[i] = precision[i & 1] * slope;
        total[i & 1] += 0.5 * point[i] * (slopes[i] + precision[i & 1] * system[last + i]);
      }
      return total;
    };
  }
}
