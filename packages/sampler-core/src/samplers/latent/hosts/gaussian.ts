// A latent term in a Gaussian model. Its levels are drawn exactly, and the engine's tables are summed afresh in each
// sweep from the response less the term.
import type { Arena } from '../../../kernels/arena.js';
import { LANES, type Lanes } from '../../../kernels/kernels.js';
import {
  gramWidth,
  levelRoomLength,
  MAX_SINGLE_CONDITION,
  type PartnerTable,
  type SideResponses,
} from '../../../kernels/latent.js';
import { triangle } from '../../../math/packed.js';
import type { Design } from '../../gaussian/design/design.js';
import type { Chain as EngineChain } from '../../gaussian/state.js';
import { refreshBlock } from '../../gaussian/updates/block.js';
import { isFree, setScale } from '../../shared/scale.js';
import {
  addProjections,
  constantOf,
  holdsScales,
  leanOf,
  measureSide,
  scaleSmallerSide,
  smallerSide,
  squaredLength,
} from '../chain.js';
import type { Chain, FixedIntercept, Host } from '../chain.js';
import { overshootScales } from '../updates/gaussian-scales.js';
import type { GaussianRows, PartTerm } from './gaussian-rows.js';

export interface GaussianHostState {
  /** The pair's own Cᵀy, then Zᵀy for each block, and Σ weight · y². */
  tables: Lanes[];
  squares: Lanes;
  /** The rest is room. */
  byLevel: Lanes[];
  byRow: Lanes;
  table: Lanes;
  factors: Lanes;
  noise: Lanes;
  room: Lanes;
  leans: Lanes;
  system: Lanes;
}

/** The two sides and λ then keep moving the same way for several sweeps, where plain draws would only jostle each other. */
const OVERSHOOT = { dense: 0.8, sparse: 0.4 };

/** The other side's offsets, of about the response's size, are rounded too. They do as much harm as this variance. */
const LEAST_SIGNAL = 1e-3;

export function createGaussianHost(arena: Arena, design: Design, sides: GaussianRows[]): GaussianHostState {
  const [{ rank, byRow, codes }] = sides;
  const levels = sides.map(({ starts }) => starts.length - 1);
  return {
    tables: [design.core, ...design.blocks].map(({ response }) => arena.lanes(response.length / LANES)),
    squares: arena.lanes(1),
    byLevel: levels.map((count) => arena.lanes(count)),
    byRow: arena.lanes(byRow.length ? codes.length : 0),
    table: arena.lanes(Math.max(...levels) * gramWidth(rank)),
    factors: arena.lanes(rank + 2),
    noise: arena.lanes(Math.max(...levels) * (rank + 1)),
    room: arena.lanes(levelRoomLength(rank)),
    leans: arena.lanes(rank),
    system: arena.lanes(triangle(rank + 1)),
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

  /** The side with more levels goes first, since the other is measured twice. */
  drawSides(adaptation: number | null): void {
    const { chain, own } = this;
    const isHeld = holdsScales(adaptation);
    const smaller = smallerSide(chain.design);
    measureSide(chain, smaller);
    for (const side of [1 - smaller, smaller]) {
      this.refreshBlocks();
      this.drawLevels(side, !isHeld);
      measureSide(chain, side);
      if (!isHeld) overshootScales(chain, own.system, OVERSHOOT.dense);
    }
  }

  receive(): void {
    const { chain, sides } = this;
    const { kernels, state } = chain;
    const { tables, squares, byLevel, byRow } = this.own;
    const smaller = scaleSmallerSide(chain);
    const [larger, rows] = [1 - smaller, sides[1 - smaller]];
    for (const sums of [squares, byLevel[smaller], ...tables]) sums.fill(0);
    kernels.sumResiduals(
      rows,
      { first: 0, end: chain.design.sides[larger].levels },
      { constant: constantOf(chain), vectors: state.sides[larger].vectors, partners: state.published },
      { byRow: byRow.length ? byRow : null, byLevel: byLevel[larger], byPartner: byLevel[smaller], squares },
    );
    for (const term of rows.byRow) kernels.sumTerm(term, 0, byRow, tables[term.part]);
    byLevel.forEach((sums, side) => {
      for (const term of sides[side].byLevel) kernels.sumTerm(term, 0, sums, tables[term.part]);
    });
    this.refreshBlocks();
  }

  /** From far too low, a slice can throw sigma so high that the vectors are drawn from their prior, and a warm start is lost. */
  start(): void {
    const { design, state } = this.engine;
    for (let lane = 0; isFree(state.residual) && lane < LANES; lane++)
      setScale(state.residual, lane, 0.5 * Math.log(this.own.squares[lane] / design.rows));
  }

  private refreshBlocks(): void {
    this.engine.state.blocks.forEach((_, index) => refreshBlock(this.engine, index));
  }

  private addUp(terms: readonly PartTerm[], target: Lanes): Lanes {
    const { core, blocks } = this.engine.state;
    target.fill(0);
    for (const term of terms)
      this.chain.kernels.addTerm(term, 0, term.part ? blocks[term.part - 1].cumulative : core.values, target, target);
    return target;
  }

  /** With the terms that differ from row to row taken off their responses. */
  private rowsOf(side: number): SideResponses {
    const rows = this.sides[side];
    if (!rows.byRow.length) return rows;
    const responses = this.addUp(rows.byRow, this.own.byRow);
    this.chain.kernels.addScaled(rows.responses, -1, responses, responses);
    return { ...rows, responses };
  }

  /** The other side, in units of the noise and of this side's priors. It leaves those units in `factors`. */
  private tabulate(side: number): PartnerTable {
    const { design, state, kernels, intercepts } = this.chain;
    const { factors, byLevel, table: values } = this.own;
    const [{ precision }, other] = [this.engine.state.residual, 1 - side];
    let condition = 0;
    for (let lane = 0; lane < LANES; lane++) {
      const [root, variance] = [Math.sqrt(precision[lane]), 1 / (intercepts[side]?.scale.precision[lane] ?? 1)];
      factors[lane] = root * Math.sqrt(variance);
      for (let i = lane; i < state.scales.length; i += LANES) factors[LANES + i] = root * state.scales[i];
      factors[LANES * (design.rank + 1) + lane] = root;
      const signal = precision[lane] * (LEAST_SIGNAL + variance + squaredLength(state.scales, lane));
      condition = Math.max(condition, this.sides[side].heaviest * signal);
    }
    const table = { rank: design.rank, inSingle: condition <= MAX_SINGLE_CONDITION, values };
    const offsets = this.addUp(this.sides[other].byLevel, byLevel[other]);
    addProjections(this.chain, other, leanOf(this.chain, other), state.sides[other].mean, offsets, offsets);
    kernels.tabulate(
      { first: 0, end: design.sides[other].levels },
      factors,
      state.sides[other].vectors,
      offsets,
      table,
    );
    return table;
  }

  /** It also sums the rows' system for `overshootScales`. */
  private drawLevels(side: number, overshoots: boolean): void {
    const { design, state, kernels, random } = this.chain;
    const { factors, byLevel, room, system, leans } = this.own;
    const [{ vectors, mean }, own] = [state.sides[side], this.chain.intercepts[side]];
    const [rows, table] = [this.rowsOf(side), this.tabulate(side)];
    const rootPrecision = factors.subarray(-LANES);
    const offsets = this.addUp(this.sides[side].byLevel, byLevel[side]);
    state.sides[1 - side].mean.forEach((own, i) => (leans[i] = (own * factors[LANES + i]) / factors[i & 1]));
    const intercepts = own?.effects ?? null;
    const scaleIntercepts = (power: number): void => {
      if (!own) return;
      state.constant.set(own.scale.precision.map((precision) => precision ** power));
      kernels.scale(state.constant, own.effects);
    };
    const noise = this.own.noise.subarray(0, LANES * design.sides[side].levels * (design.rank + 1));
    random.fillNormal(noise);

    if (intercepts) kernels.addScaled(offsets, -1, intercepts, offsets);
    scaleIntercepts(0.5);
    system.fill(0);
    for (const batch of this.sides[side].batches) {
      const overshoot = overshoots ? OVERSHOOT[batch.isSparse ? 'sparse' : 'dense'] : 0;
      const regression = { table, offsets, rootPrecision, mean, leans, overshoot, noise, intercepts, vectors };
      kernels.drawLevels(rows, batch, regression, { room, total: system });
    }
    scaleIntercepts(-0.5);
  }
}
