// Random arguments for the kernels over the levels' vectors.
import { GRAM_TILE_ROWS, gramWidth } from '../../dist/kernels/latent.js';
import { triangle } from '../../dist/math/packed.js';

const LEVELS = 6;

/** Some ranges are longer than a tile. */
function vectorRows({ arena, random, signed }) {
  const [rank, range] = [1 + random.below(7), { first: random.below(3), count: 1 + random.below(2 * GRAM_TILE_ROWS) }];
  const length = range.first + range.count;
  const column = (draw) => Array.from({ length }, draw);
  const side = () => ({
    rank,
    codes: arena.integersFrom(column(() => random.below(LEVELS))),
    vectors: signed(LEVELS * rank),
  });
  const maybe = (make) => (random.below(2) ? make() : null);
  return { rank, range, length, side, maybe, values: () => arena.doublesFrom(column(random.uniform)) };
}

export const LATENT_ARGUMENTS = {
  gram(given) {
    const { rank, range, length, side, maybe } = vectorRows(given);
    const width = gramWidth(rank);
    const room = { tile: given.arena.lanes(GRAM_TILE_ROWS * width), system: given.arena.lanes(triangle(width)) };
    // The tile is scratch, so it is left out of the comparison.
    Object.defineProperty(room, 'tile', { enumerable: false });
    const weights = maybe(() => given.arena.broadcast(Array.from({ length }, given.random.uniform)));
    return [side(), range, weights, maybe(() => given.signed(length)), room];
  },
  dots(given) {
    const { range, length, side, maybe } = vectorRows(given);
    const left = side();
    left.codes = maybe(() => left.codes);
    return [left, side(), range, given.signed(1), maybe(() => given.signed(length)), given.signed(range.count)];
  },
  sumSlopes(given) {
    const { rank, range, side, maybe, values } = vectorRows(given);
    const [predictor, logDensities, slopes] = [0, 1, 2].map(() => given.signed(range.count));
    const weights = { weights: maybe(values), events: maybe(values) };
    return [side(), range, weights, { predictor, logDensities, slopes }, given.signed(rank + 1), given.signed(1)];
  },
  affine({ random, signed, size }) {
    const [rank, outputs] = [1 + random.below(7), 1 + random.below(7)];
    return [rank, signed(outputs * (rank + 1)), signed(size * rank), signed(size * outputs)];
  },
  addScaledSystem: ({ signed, system }) => [signed(), system(), system()],
};
