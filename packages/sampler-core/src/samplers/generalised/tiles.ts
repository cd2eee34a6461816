// The vectors over the rows, and their tiles.
import type { Arena } from '../../kernels/arena.js';
import { LANES, type Derivatives, type Lanes } from '../../kernels/kernels.js';

const TILE_ROWS = 512;

/** By row: the linear predictor η, and the surrogate's running means of the curvature, the slope and η. */
interface RowVectors {
  predictor: Lanes;
  weights: Lanes;
  meanSlopes: Lanes;
  meanPredictor: Lanes;
}

interface Scratch extends Derivatives {
  trial: Lanes;
  logDensities: Lanes;
}

export interface RowState {
  vectors: RowVectors;
  scratch: Scratch;
}

export interface Tile extends RowVectors, Scratch {
  first: number;
}

export function createRowState(arena: Arena, rows: number): RowState {
  const [whole, tile] = [(): Lanes => arena.lanes(rows), (): Lanes => arena.lanes(TILE_ROWS)];
  return {
    vectors: { predictor: whole(), weights: whole(), meanSlopes: whole(), meanPredictor: whole() },
    scratch: { trial: tile(), logDensities: tile(), slopes: tile(), curvatures: tile(), upperSlopes: tile() },
  };
}

function cut<Name extends string>(vectors: Record<Name, Lanes>, first: number, end: number): Record<Name, Lanes> {
  return Object.fromEntries(
    Object.entries<Lanes>(vectors).map(([name, vector]) => [name, vector.subarray(LANES * first, LANES * end)]),
  ) as Record<Name, Lanes>;
}

export function tilesOf({ vectors, scratch }: RowState, rows: number): Tile[] {
  return Array.from({ length: Math.ceil(rows / TILE_ROWS) }, (_, index) => {
    const [first, end] = [index * TILE_ROWS, Math.min(rows, (index + 1) * TILE_ROWS)];
    return {
      first,
      ...cut(vectors, first, end),
      ...(end - first === TILE_ROWS ? scratch : cut(scratch, 0, end - first)),
    };
  });
}
