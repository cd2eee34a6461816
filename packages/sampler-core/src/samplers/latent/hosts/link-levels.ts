// One part of a side's levels under a link, which it moves or reads one level at a time.
import type { Arena } from '../../../kernels/arena.js';
import { LANES, type Lanes, type Stream } from '../../../kernels/kernels.js';
import { GRAM_TILE_ROWS, gramWidth, type RowRange, type VectorRows } from '../../../kernels/latent.js';
import type { LevelRows } from '../../../kernels/row-kernels.js';
import { triangle } from '../../../math/packed.js';
import type { Chain as EngineChain } from '../../link/chain.js';
import { createLangevin, langevinMove, type Langevin, type Mode } from '../../link/langevin.js';
import type { TileRoom } from '../../link/state.js';
import type { Chain } from '../chain.js';
import { LevelPrior } from '../updates/level-prior.js';

/** The rows in the order of one side's levels, with the level that each has on the other side. */
export interface SideRows {
  rows: LevelRows;
  partners: Int32Array;
  partBounds: number[];
}

/** Each row's weight in its level's Gram matrix, each level's step, and by row η with only the constant of the term. */
export interface SideRoom {
  curvatures: Lanes;
  steps: Lanes;
  rest: Lanes;
}

export interface PartRoom {
  /** It is seeded from the chain's for each move. */
  stream: Stream;
  /** What the part leaves: its rows' log likelihood, and the system of (a constant, λ) or only its slopes. */
  total: Lanes;
  scaleSystem: Lanes;
  slopes: Lanes;
  /** For the rows of one level, and for its move. */
  gram: { tile: Lanes; system: Lanes };
  rows: TileRoom;
  langevin: Langevin;
  trial: Lanes;
  standardised: Lanes;
  /** Where the level stands, and where it is offered. */
  ends: { logLikelihood: Lanes; gradient: Lanes }[];
}

export function createPartRoom(
  arena: Arena,
  sides: readonly SideRows[],
  part: number,
  rank: number,
  stream: Stream,
): PartRoom {
  const longest = Math.max(
    ...sides.map(({ rows, partBounds }) =>
      rows.counts.subarray(partBounds[part], partBounds[part + 1]).reduce((most, count) => Math.max(most, count), 0),
    ),
  );
  const byRow = (): Lanes => arena.lanes(longest);
  return {
    stream,
    total: arena.lanes(1),
    scaleSystem: arena.lanes(triangle(rank + 2)),
    slopes: arena.lanes(rank + 1),
    rows: { predictor: byRow(), logDensities: byRow(), slopes: byRow(), curvatures: byRow(), upperSlopes: byRow() },
    langevin: createLangevin(arena, rank + 1),
    trial: arena.lanes(rank + 1),
    standardised: arena.lanes(rank + 1).fill(1),
    ends: [0, 1].map(() => ({ logLikelihood: arena.lanes(1), gradient: arena.lanes(rank + 1) })),
    // It ends with room that is seldom reached, so that the next part starts on another cache line.
    gram: { system: arena.lanes(triangle(gramWidth(rank))), tile: arena.lanes(GRAM_TILE_ROWS * gramWidth(rank)) },
  };
}

export class LevelPart {
  private readonly partners: VectorRows;
  private readonly trialVector: { codes: null; vectors: Lanes };
  private readonly range: RowRange = { first: 0, count: 0 };
  /** A view of the room, for the selected level's rows. */
  private predictor: Lanes;

  constructor(
    private readonly chain: Chain,
    private readonly engine: Pick<EngineChain, 'design' | 'state'>,
    private readonly side: number,
    private readonly given: SideRows & SideRoom,
    private readonly room: PartRoom,
  ) {
    this.partners = { rank: chain.design.rank, codes: given.partners, vectors: chain.state.sides[1 - side].vectors };
    this.trialVector = { codes: null, vectors: room.trial.subarray(LANES) };
    this.predictor = room.rows.predictor;
  }

  /** Leaves the total and the system. `learning` is the rate at which the rows' weights follow their curvatures. */
  move(first: number, last: number, mode: Mode, learning: number): void {
    const { chain, room, side } = this;
    const { kernels } = chain;
    const [{ gram, standardised, scaleSystem, total, langevin, trial, ends }, { curvatures, steps }] = [
      room,
      this.given,
    ];
    const { matrix, gradient, move, margin } = langevin;
    const prior = new LevelPrior(chain, side);
    const { point, centre, ridge } = prior;
    const [step, density] = [new Float64Array(LANES), new Float64Array(LANES)];
    const gramMatrix = gram.system.subarray(0, matrix.length);
    const evaluate = (isMoved: boolean): Lanes => {
      const end = ends[Number(isMoved)];
      for (let i = 0; i < trial.length; i++) trial[i] = isMoved ? point[i] + move[i] : point[i];
      this.read(end);
      for (let lane = 0; lane < LANES; lane++) density[lane] = end.logLikelihood[lane];
      for (let i = 0; i < trial.length; i++) {
        const deviation = trial[i] - centre[i];
        gradient[i] = end.gradient[i] - ridge[i] * deviation;
        density[i & 1] -= 0.5 * ridge[i] * deviation * deviation;
      }
      return density;
    };

    for (const sums of [scaleSystem, total]) sums.fill(0);
    for (let level = first; level < last; level++) {
      this.select(level);
      prior.open(level);
      if (learning) this.learnCurvatures(point, learning);
      kernels.gram(this.partners, this.range, curvatures, null, gram);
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
  }

  /** Leaves the total and the slopes, with the levels as they stand. */
  sum(first: number, last: number): void {
    const { state } = this.chain;
    const [{ scales }, { vectors }, { trial, ends, total, slopes }] = [state, state.sides[this.side], this.room];
    const [{ logLikelihood, gradient }] = ends;
    for (const values of [trial, slopes, total]) values.fill(0);
    for (let level = first, start = first * scales.length; level < last; level++, start += scales.length) {
      for (let i = 0; i < scales.length; i++) trial[LANES + i] = scales[i] * vectors[start + i];
      this.select(level);
      this.read(ends[0]);
      for (let i = 0; i < scales.length; i++) slopes[LANES + i] += vectors[start + i] * gradient[LANES + i];
      for (let lane = 0; lane < LANES; lane++) {
        slopes[lane] += gradient[lane];
        total[lane] += logLikelihood[lane];
      }
    }
  }

  private select(level: number): void {
    const { starts, counts } = this.given.rows;
    this.range.first = starts[level];
    this.range.count = counts[level];
    const length = LANES * counts[level];
    if (this.predictor.length !== length) this.predictor = this.room.rows.predictor.subarray(0, length);
  }

  /** Evaluates the selected level's rows with its x at `trial`. */
  private read({ logLikelihood, gradient }: PartRoom['ends'][number]): void {
    const { chain, engine, range, partners, predictor } = this;
    const [{ kernels }, { rows, trial }] = [chain, this.room];
    const { likelihood, weights, cellEvents: events } = engine.design.factors[chain.design.sides[this.side].factor];
    kernels.dots(this.trialVector, partners, range, trial, this.given.rest, predictor);
    kernels.likelihood(likelihood, range.first, engine.state.parameters, predictor, rows.logDensities, rows);
    kernels.sumSlopes(partners, range, { weights, events }, rows, gradient, logLikelihood);
  }

  private learnCurvatures(point: Lanes, rate: number): void {
    const { chain, engine, room, range } = this;
    const { weights } = engine.design.factors[chain.design.sides[this.side].factor];
    const { curvatures } = this.given;
    room.trial.set(point);
    this.read(room.ends[0]);
    for (let i = 0, to = LANES * range.first; i < LANES * range.count; i++, to++) {
      const curvature = Math.max(0, room.rows.curvatures[i]) * (weights ? weights[to >> 1] : 1);
      curvatures[to] += rate * (curvature - curvatures[to]);
    }
  }
}
