// Random arguments for the kernels over the levels' vectors.
import { GRAM_TILE_ROWS, gramWidth, levelRoomLength } from '../../dist/kernels/latent.js';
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

function sideResponses({ arena, random, signed }, isSparse = false) {
  const rank = 1 + random.below(15);
  const starts = [0];
  for (let level = 0; level < LEVELS; level++)
    starts.push(starts[level] + 1 + random.below(isSparse ? rank + 1 : 2 * GRAM_TILE_ROWS));
  const column = (draw) => Array.from({ length: starts[LEVELS] }, draw);
  const rows = {
    rank,
    starts: arena.integersFrom(starts),
    codes: arena.integersFrom(column(() => random.below(LEVELS))),
    weights: random.below(2) ? arena.broadcast(column(random.uniform)) : null,
    responses: signed(starts[LEVELS]),
  };
  return [rows, { first: random.below(2), end: LEVELS - random.below(2) }];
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
    const rank = 1 + random.below(7);
    return [rank, signed(rank * (rank + 1)), signed(size * rank), signed(size * rank)];
  },
  rescale({ random, signed, size }) {
    const rank = 1 + random.below(7);
    return [signed(rank), random.below(2) ? signed(rank) : null, signed(size * rank), signed(size * rank)];
  },
  tabulate(given) {
    const [{ rank }, range] = sideResponses(given);
    const table = { rank, inSingle: false, values: given.signed(LEVELS * gramWidth(rank)) };
    return [range, given.signed(rank + 2), given.signed(LEVELS * rank), given.signed(LEVELS), table];
  },
  drawLevels(given) {
    const { arena, random, signed } = given;
    const isSparse = random.below(2) === 0;
    const [rows, range] = sideResponses(given, isSparse);
    const { rank } = rows;
    const regression = {
      table: { rank, inSingle: false, values: signed(LEVELS * gramWidth(rank)) },
      offsets: signed(LEVELS),
      rootPrecision: signed(1),
      mean: signed(rank),
      leans: signed(rank),
      overshoot: random.uniform(),
      noise: signed(LEVELS * (rank + 1)),
      intercepts: random.below(2) ? signed(LEVELS) : null,
      vectors: signed(LEVELS * rank),
    };
    const order = arena.integersFrom([3, 0, 5, 1, 4, 2]);
    const output = { room: arena.lanes(levelRoomLength(rank)), total: signed(triangle(rank + 1)) };
    Object.defineProperty(output, 'room', { enumerable: false });
    return [rows, { ...range, order, isSparse }, regression, output];
  },
  sumResiduals(given) {
    const { random, signed } = given;
    const [rows, range] = sideResponses(given);
    const term = { constant: signed(1), vectors: signed(LEVELS * rows.rank), partners: signed(LEVELS * rows.rank) };
    const byRow = random.below(2) ? signed(rows.codes.length) : null;
    return [rows, range, term, { byRow, byLevel: signed(LEVELS), byPartner: signed(LEVELS), squares: signed(1) }];
  },
  addScaledSystem: ({ signed, system }) => [signed(), system(), system()],
};
