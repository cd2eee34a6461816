// Sums the tiles by level, in parts that idle threads can take.
import { inParts, JOBS } from '../../shared/parts.js';
import type { Chain } from '../chain.js';
import type { FactorState, LevelPoint } from '../state.js';
import {
  eachTile,
  prepareTiles,
  sumOuterProducts,
  sumThresholdSlopes,
  wantsDerivatives,
  type Wanted,
} from './tiles.js';

export interface TileRequest extends Wanted {
  /** Takes the family's first parameter to be 1. */
  atUnitShape?: boolean;
}

const FLAGS = ['gradient', 'curvature', 'patternSlopes', 'thresholdSlopes', 'atUnitShape'] as const;

/** 0 for the current point's, and 1 for the offered one's. A helper can find no other. */
function sideOf({ current, offered }: FactorState, point: LevelPoint, member: 'effects' | 'gradient'): number {
  const side = [current[member], offered[member]].indexOf(point[member]);
  if (side < 0) throw new Error(`A pass over tiles takes the current or the offered ${member}`);
  return side;
}

/** Sets the sums of `point` without the events, and adds to the state's slopes. Needs `state.common`. */
export function sumTiles(chain: Chain, factor: number, point: LevelPoint, request: TileRequest): void {
  const { design, state, kernels } = chain;
  const own = state.factors[factor];
  prepareTiles(chain, factor);
  for (const sums of [point.logLikelihood, ...point.gradient, ...(request.curvature ? own.curvature : [])])
    kernels.fillFrom(null, sums);

  // Too many patterns leave no room for each part's own.
  const count = request.patternSlopes && !state.parts[0].patternSlopes ? 1 : design.parts;
  const values = [
    JOBS.sumTiles,
    count,
    factor,
    sideOf(own, point, 'effects'),
    sideOf(own, point, 'gradient'),
    ...FLAGS.map((flag) => Number(request[flag] ?? 0)),
  ];
  inParts(kernels, count, values, (part, whole) => sumTilePart({ ...chain, kernels: whole }, part, values));

  for (const { patternSlopes, thresholdSlopes } of count > 1 ? state.parts : []) {
    if (request.patternSlopes && patternSlopes)
      kernels.addScaled(state.patterns.slopes, 1, patternSlopes, state.patterns.slopes);
    if (request.thresholdSlopes && state.thresholds)
      kernels.addScaled(state.thresholds.slopes, 1, thresholdSlopes, state.thresholds.slopes);
  }
}

export function sumTilePart(
  chain: Chain,
  part: number,
  [, count, factor, ofEffects, ofSums, ...flags]: readonly number[],
): void {
  const { design, state, kernels } = chain;
  const [block, own, room] = [design.factors[factor], state.factors[factor], state.parts[part]];
  const request: TileRequest = Object.fromEntries(FLAGS.map((flag, index) => [flag, flags[index] > 0]));
  const points = [own.current, own.offered];
  const [{ effects }, point] = [points[ofEffects], points[ofSums]];
  const into = count > 1 ? room : { patternSlopes: state.patterns.slopes, thresholdSlopes: state.thresholds?.slopes };
  const [byPattern, byThreshold] = [
    request.patternSlopes && into.patternSlopes,
    request.thresholdSlopes && into.thresholdSlopes,
  ];
  for (const sums of [byPattern, byThreshold]) if (sums && count > 1) kernels.fillFrom(null, sums);

  const [first, end] = count > 1 ? [block.partBounds[part], block.partBounds[part + 1]] : [0, block.levels];
  const reading = request.atUnitShape ? { ...chain, state: { ...state, parameters: state.one } } : chain;
  const withDerivatives = wantsDerivatives(request);
  eachTile(reading, factor, effects, request, { first, end, room: room.tile }, (place, tile) => {
    kernels.sumByLevel(block.rows, place, null, null, tile.logDensities, point.logLikelihood);
    if (!withDerivatives) return;
    for (let r = 0; r < block.covariates.length; r++)
      kernels.sumByLevel(block.rows, place, block.covariates[r], null, tile.slopes, point.gradient[r]);
    if (request.curvature) sumOuterProducts(chain, factor, place, tile.curvatures, own.curvature);
    if (byPattern && block.patterns) kernels.sumTerm(block.patterns, place.first, tile.slopes, byPattern);
    if (byThreshold) sumThresholdSlopes(chain, factor, place, tile, byThreshold);
  });
}
