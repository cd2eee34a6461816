// The general pass, which adds up each row's η and hands it to the family's kernel, a tile of rows at a time.
import { LANES, type Lanes } from '../../../kernels/kernels.js';
import type { TilePlace } from '../../../kernels/row-kernels.js';
import type { Chain } from '../chain.js';
import { TILE_ROWS } from '../design/block.js';
import type { TileRoom } from '../state.js';
import { currentCurves } from './curves.js';

/** What a pass gives besides each level's log likelihood. With any of the others it gives the gradient too. */
export interface Wanted {
  gradient?: boolean;
  curvature?: boolean;
  patternSlopes?: boolean;
  thresholdSlopes?: boolean;
}

export function wantsDerivatives(wanted: Wanted): boolean {
  return Object.values(wanted).includes(true);
}

function shortened(room: TileRoom, rows: number): TileRoom {
  const cut = (vector: Lanes): Lanes => vector.subarray(0, LANES * rows);
  return {
    predictor: cut(room.predictor),
    logDensities: cut(room.logDensities),
    slopes: cut(room.slopes),
    curvatures: cut(room.curvatures),
    upperSlopes: cut(room.upperSlopes),
  };
}

/** η without a latent term, of as many rows from `place` as `predictor` holds. Needs the patterns as linear. */
export function addUpRows(
  { design, state, kernels }: Chain,
  factor: number,
  effects: readonly Lanes[],
  place: TilePlace,
  predictor: Lanes,
): void {
  const block = design.factors[factor];
  const [{ rows, covariates }, { first }] = [block, place];
  kernels.fillFrom(state.common, predictor);
  if (block.patterns) kernels.addTerm(block.patterns, first, state.patterns.values, predictor, predictor);
  for (const { factor: other, terms } of block.others) {
    for (let r = 0; r < terms.length; r++)
      kernels.addTerm(terms[r], first, state.factors[other].current.effects[r], predictor, predictor);
  }
  for (let r = 0; r < covariates.length; r++) kernels.addByLevel(rows, place, covariates[r], effects[r], predictor);
}

/** Brings up to date what the tiles read. */
export function prepareTiles(chain: Chain, factor: number): void {
  if (chain.design.factors[factor].patterns) chain.patterns.asLinear();
  currentCurves(chain);
}

/**
 * Evaluates the rows of the levels from `first` to `end`, at `effects`, and calls `visit` on each tile. Needs
 * `state.common` and `prepareTiles`.
 */
export function eachTile(
  chain: Chain,
  factor: number,
  effects: readonly Lanes[],
  wanted: Wanted,
  { first: firstLevel, end, room }: { first: number; end: number; room: TileRoom },
  visit: (place: TilePlace, tile: TileRoom) => void,
): void {
  const { design, state, kernels, offsets } = chain;
  const block = design.factors[factor];
  const { rows, weights, curveRows } = block;
  const withDerivatives = wantsDerivatives(wanted);
  // Curves know nothing of a kernel's own thresholds.
  const curves = wanted.thresholdSlopes ? null : state.curves?.pieces;
  const place = { first: 0, firstLevel };
  for (let first = rows.starts[firstLevel]; first < rows.starts[end]; first += TILE_ROWS) {
    place.first = first;
    while (rows.starts[place.firstLevel + 1] <= first) place.firstLevel++;
    const left = rows.starts[end] - first;
    const tile = left < TILE_ROWS ? shortened(room, left) : room;
    const { predictor } = tile;

    addUpRows(chain, factor, effects, place, predictor);
    if (offsets) kernels.addScaled(predictor, 1, offsets[factor].subarray(LANES * first), predictor);

    const [slopes, curvatures] = [withDerivatives ? tile.slopes : null, wanted.curvature ? tile.curvatures : null];
    if (!(
      curves &&
      curveRows &&
      kernels.readCurves(curves, curveRows, first, predictor, tile.logDensities, slopes, curvatures)
    ))
      kernels.likelihood(block.likelihood, first, state.parameters, predictor, tile.logDensities, slopes && tile);
    if (weights)
      for (const values of [tile.logDensities, slopes, curvatures]) if (values) kernels.weigh(weights, first, values);
    visit(place, tile);
  }
}

/** sums += Σ z zᵀ · source over each level's rows in a tile. */
export function sumOuterProducts(
  { design, kernels }: Chain,
  factor: number,
  place: TilePlace,
  source: Lanes,
  sums: readonly Lanes[],
): void {
  const { rows, covariates } = design.factors[factor];
  for (let r = 0, entry = 0; r < covariates.length; r++)
    for (let c = 0; c <= r; c++) kernels.sumByLevel(rows, place, covariates[r], covariates[c], source, sums[entry++]);
}

/** For a kernel that takes the thresholds itself. Moving both of a row's thresholds is moving its η the other way. */
export function sumThresholdSlopes(
  { design }: Chain,
  factor: number,
  { first, firstLevel }: TilePlace,
  tile: TileRoom,
  sums: Lanes,
): void {
  const { rows, weights, likelihood } = design.factors[factor];
  for (let i = 0, level = firstLevel; i < tile.slopes.length; i++) {
    const row = first + (i >> 1);
    while (row >= rows.starts[level + 1]) level++;
    if (row >= rows.starts[level] + rows.counts[level]) continue;
    const upper = LANES * (likelihood.response?.[row] ?? 0) + (i & 1);
    const upperSlope = tile.upperSlopes[i] * (weights ? weights[row] : 1);
    if (upper < sums.length) sums[upper] += upperSlope;
    if (upper >= LANES) sums[upper - LANES] -= upperSlope + tile.slopes[i];
  }
}
