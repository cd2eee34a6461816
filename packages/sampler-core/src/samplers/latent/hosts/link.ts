// A latent term under a link. A level takes a Metropolis step along Newton's direction, with a Gram matrix whose weights
// are the rows' curvatures as warm-up found them. The engine adds the term to its rows as an offset.
import type { Arena } from '../../../kernels/arena.js';
import { LANES, type Lanes } from '../../../kernels/kernels.js';
import { gramWidth, type RowRange, type VectorRows } from '../../../kernels/latent.js';
import type { LevelRows } from '../../../kernels/row-kernels.js';
import { triangle } from '../../../math/packed.js';
import type { Chain as EngineChain } from '../../link/chain.js';
import type { Design } from '../../link/design/design.js';
import { createLangevin, langevinMove, type Langevin, type Mode } from '../../link/langevin.js';
import { publishCommon } from '../../link/rows/reader.js';
import { addUpRows } from '../../link/rows/tiles.js';
import type { TileRoom } from '../../link/state.js';
import { constantOf, holdsScales, measureSide, scaleSmallerSide } from '../chain.js';
import type { Chain, FixedIntercept, Host } from '../chain.js';
import { LevelPrior } from '../updates/level-prior.js';
import { moveScales, sliceLength, type ScaleLikelihood } from '../updates/link-scales.js';

/** The rows in the order of one side's levels, with the level that each has on the other side. */
interface SideRows {
  rows: LevelRows;
  partners: Int32Array;
}

export interface LinkRows {
  sides: SideRows[];
  /** In the order of each of the model's factors: each row's level on both sides. */
  codes: Int32Array[][];
}

export interface LinkHostState {
  /** By side: each row's weight in its level's Gram matrix, and each level's step. */
  sides: { curvatures: Lanes; steps: Lanes }[];
  /** In the order of each factor. */
  offsets: Lanes[];
  /** What the rows say of (a constant, λ), given the vectors: a packed system. */
  scaleSystem: Lanes;
  /** The rest is room: by row, for the rows of one level, and for its move. */
  rest: Lanes;
  system: Lanes;
  rows: TileRoom;
  langevin: Langevin;
  trial: Lanes;
  standardised: Lanes;
  /** Where the level stands, and where it is offered. */
  ends: { logLikelihood: Lanes; gradient: Lanes }[];
}

/** Warm-up starts with this many sweeps of Newton's method, since the proposals are good only near the mode. */
const CLIMBING_SWEEPS = 10;
const CURVATURE_RATE = 0.1;

export function linkRows(arena: Arena, design: Design, factors: readonly number[]): LinkRows {
  const codes = design.factors.map(({ rows: { starts }, levels, others }) =>
    factors.map((factor) => {
      const other = others.find((own) => own.factor === factor);
      if (other) return other.codes;
      const own = arena.integers(starts[levels]);
      for (let level = 0; level < levels; level++) own.fill(level, starts[level], starts[level + 1]);
      return own;
    }),
  );
  const sides = factors.map((factor, side) => ({
    rows: design.factors[factor].rows,
    partners: codes[factor][1 - side],
  }));
  return { sides, codes };
}

export function createLinkHost(arena: Arena, { sides, codes }: LinkRows, rank: number): LinkHostState {
  const longest = Math.max(...sides.map(({ rows }) => rows.counts.reduce((most, count) => Math.max(most, count))));
  const byRow = (): Lanes => arena.lanes(longest);
  return {
    sides: sides.map(({ rows, partners }) => ({
      curvatures: arena.lanes(partners.length),
      steps: arena.lanes(rows.counts.length).fill(1),
    })),
    offsets: codes.map(([{ length }]) => arena.lanes(length)),
    scaleSystem: arena.lanes(triangle(rank + 2)),
    rest: arena.lanes(Math.max(...sides.map(({ partners }) => partners.length))),
    system: arena.lanes(triangle(gramWidth(rank))),
    rows: { predictor: byRow(), logDensities: byRow(), slopes: byRow(), curvatures: byRow(), upperSlopes: byRow() },
    langevin: createLangevin(arena, rank + 1),
    trial: arena.lanes(rank + 1),
    standardised: arena.lanes(rank + 1).fill(1),
    ends: [0, 1].map(() => ({ logLikelihood: arena.lanes(1), gradient: arena.lanes(rank + 1) })),
  };
}

export class LinkHost implements Host {
  private readonly partners: VectorRows[];
  private readonly trialVector: { codes: null; vectors: Lanes };
  private readonly range: RowRange = { first: 0, count: 0 };
  /** Views of the room for a level's predictor, by their number of rows. */
  private readonly predictors = new Map<number, Lanes>();

  constructor(
    private readonly chain: Chain,
    private readonly engine: EngineChain,
    private readonly rows: LinkRows,
    private readonly own: LinkHostState,
    readonly intercept: FixedIntercept | null,
  ) {
    this.partners = rows.sides.map(({ partners }, side) => ({
      rank: chain.design.rank,
      codes: partners,
      vectors: chain.state.sides[1 - side].vectors,
    }));
    this.trialVector = { codes: null, vectors: own.trial.subarray(LANES) };
  }

  drawSides(adaptation: number | null): void {
    for (const side of [0, 1]) {
      this.drawSide(side, adaptation);
      measureSide(this.chain, side);
    }
  }

  private drawSide(side: number, adaptation: number | null): void {
    const { chain, own } = this;
    const isFirst = chain.state.sweeps[0] === 0;
    const mode = adaptation === null ? 'sample' : adaptation < CLIMBING_SWEEPS ? 'climb' : 'adapt';
    const learning = isFirst || mode === 'climb' ? 1 : mode === 'adapt' ? CURVATURE_RATE : 0;
    if (adaptation === CLIMBING_SWEEPS) own.sides[side].steps.fill(1);
    this.addUpRest(side);
    const total = this.moveLevels(side, mode, learning);
    if (holdsScales(adaptation)) return;

    const last = LANES * triangle(chain.design.rank + 1);
    const logLikelihood: ScaleLikelihood = (slopes, isMoved) => {
      if (isMoved) return this.readAll(side, slopes);
      slopes.set(own.scaleSystem.subarray(last, last + slopes.length));
      return total;
    };
    moveScales(chain, own.scaleSystem, mode, logLikelihood);
    if (side === 0) sliceLength(chain, mode === 'adapt', logLikelihood);
  }

  receive(): void {
    const { chain } = this;
    const smaller = scaleSmallerSide(chain);
    this.own.offsets.forEach((offsets, factor) => {
      const codes = this.rows.codes[factor];
      chain.kernels.dots(
        { codes: codes[smaller], vectors: chain.state.published },
        { ...this.partners[smaller], codes: codes[1 - smaller] },
        { first: 0, count: offsets.length / LANES },
        constantOf(chain),
        null,
        offsets,
      );
    });
  }

  /** By row: η with only the constant of the term. */
  private addUpRest(side: number): void {
    const { chain, engine } = this;
    const [{ factor }, { partners }] = [chain.design.sides[side], this.rows.sides[side]];
    const rest = this.own.rest.subarray(0, LANES * partners.length);
    publishCommon(engine);
    engine.patterns.asLinear();
    addUpRows(engine, factor, engine.state.factors[factor].current.effects, { first: 0, firstLevel: 0 }, rest);
    chain.kernels.addScalar(rest, constantOf(chain), rest);
  }

  private select(side: number, level: number): void {
    const { starts, counts } = this.rows.sides[side].rows;
    this.range.first = starts[level];
    this.range.count = counts[level];
  }

  /** Evaluates the selected level's rows with its x at `trial`. */
  private read(side: number, { logLikelihood, gradient }: LinkHostState['ends'][number]): void {
    const { chain, engine, range, predictors } = this;
    const { kernels } = chain;
    const { rows, trial } = this.own;
    const { likelihood, weights, cellEvents: events } = engine.design.factors[chain.design.sides[side].factor];
    let predictor = predictors.get(range.count);
    if (!predictor) predictors.set(range.count, (predictor = rows.predictor.subarray(0, LANES * range.count)));
    kernels.dots(this.trialVector, this.partners[side], range, trial, this.own.rest, predictor);
    kernels.likelihood(likelihood, range.first, engine.state.parameters, predictor, rows.logDensities, rows);
    kernels.sumSlopes(this.partners[side], range, { weights, events }, rows, gradient, logLikelihood);
  }

  private learnCurvatures(side: number, point: Lanes, rate: number): void {
    const { chain, engine, own, range } = this;
    const { weights } = engine.design.factors[chain.design.sides[side].factor];
    const { curvatures } = own.sides[side];
    own.trial.set(point);
    this.read(side, own.ends[0]);
    for (let i = 0, to = LANES * range.first; i < LANES * range.count; i++, to++) {
      const curvature = Math.max(0, own.rows.curvatures[i]) * (weights ? weights[to >> 1] : 1);
      curvatures[to] += rate * (curvature - curvatures[to]);
    }
  }

  /** Returns the log likelihood of all rows. It also sums the system of λ, with the slopes as its vector. */
  private moveLevels(side: number, mode: Mode, learning: number): Lanes {
    const { chain, own } = this;
    const { design, state, kernels } = chain;
    const { standardised, scaleSystem } = own;
    const gram = { tile: state.tile, system: own.system };
    const [{ langevin, trial, ends }, { curvatures, steps }] = [own, own.sides[side]];
    const { matrix, gradient, move, margin } = langevin;
    const prior = new LevelPrior(chain, side);
    const { point, centre, ridge } = prior;
    const [total, step, density] = Array.from({ length: 3 }, () => new Float64Array(LANES));
    const gramMatrix = gram.system.subarray(0, matrix.length);
    const evaluate = (isMoved: boolean): Lanes => {
      const end = ends[Number(isMoved)];
      for (let i = 0; i < trial.length; i++) trial[i] = isMoved ? point[i] + move[i] : point[i];
      this.read(side, end);
      for (let lane = 0; lane < LANES; lane++) density[lane] = end.logLikelihood[lane];
      for (let i = 0; i < trial.length; i++) {
        const deviation = trial[i] - centre[i];
        gradient[i] = end.gradient[i] - ridge[i] * deviation;
        density[i & 1] -= 0.5 * ridge[i] * deviation * deviation;
      }
      return density;
    };

    scaleSystem.fill(0);
    for (let level = 0; level < design.sides[side].levels; level++) {
      this.select(side, level);
      prior.open(level);
      if (learning) this.learnCurvatures(side, point, learning);
      kernels.gram(this.partners[side], this.range, curvatures, null, gram);
      matrix.set(gramMatrix);
      for (let i = 0; i < ridge.length; i++) matrix[LANES * triangle(i >> 1) + i] += ridge[i];
      for (let lane = 0; lane < LANES; lane++) step[lane] = steps[LANES * level + lane];
      langevinMove(chain, langevin, step, mode, evaluate);
      for (let lane = 0; lane < LANES; lane++) {
        const end = ends[Number(margin[lane] > 0)];
        steps[LANES * level + lane] = step[lane];
        total[lane] += end.logLikelihood[lane];
        for (let i = lane; i < point.length; i += LANES) {
          point[i] += move[i];
          gram.system[matrix.length + i] = end.gradient[i];
        }
      }
      prior.close(level, standardised);
      kernels.addScaledSystem(standardised, gram.system, scaleSystem);
    }
    return total;
  }

  private readAll(side: number, slopes: Lanes): Lanes {
    const { design, state } = this.chain;
    const [{ scales }, { vectors }, { trial, ends }] = [state, state.sides[side], this.own];
    const [{ logLikelihood, gradient }] = ends;
    const total = new Float64Array(LANES);
    this.addUpRest(side);
    trial.fill(0);
    slopes.fill(0);
    for (let level = 0, first = 0; level < design.sides[side].levels; level++, first += scales.length) {
      for (let i = 0; i < scales.length; i++) trial[LANES + i] = scales[i] * vectors[first + i];
      this.select(side, level);
      this.read(side, ends[0]);
      for (let i = 0; i < scales.length; i++) slopes[LANES + i] += vectors[first + i] * gradient[LANES + i];
      for (let lane = 0; lane < LANES; lane++) {
        slopes[lane] += gradient[lane];
        total[lane] += logLikelihood[lane];
      }
    }
    return total;
  }
}
