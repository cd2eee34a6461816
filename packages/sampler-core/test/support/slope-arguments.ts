// Random arguments for the kernels of slopes. Scratch space is hidden from the comparison, since twins use it differently.
import { createStack } from '../../dist/kernels/stack.js';
import { triangle } from '../../dist/math/packed.js';
import { times } from './lists.js';

function filledStack({ arena, random }, count, length, draw = random.normal) {
  const stack = createStack(arena, count, length);
  stack.vectors.forEach((vector, r) => vector.set(Array.from(vector, () => draw(r))));
  return stack;
}

function scratch(arena, length) {
  const { byteOffset } = arena.lanes(length);
  return Object.defineProperty({}, 'byteOffset', { value: byteOffset });
}

function startsOf(lengths) {
  let end = 0;
  return [0, ...lengths.map((length) => (end += length))];
}

function rowArguments(inputs) {
  const { arena, random, size } = inputs;
  const starts = startsOf(times(size, () => random.below(6)));
  const partnerLevels = 1 + random.below(9);
  const side = () =>
    times(1 + random.below(3), (r) =>
      r === 0 && random.below(3) ? null : arena.doublesFrom(times(starts[size], random.normal)),
    );
  const table = {
    starts: arena.integersFrom(starts),
    offsets: arena.integersFrom(times(starts[size], () => random.below(partnerLevels) << 4)),
    own: side(),
    partner: side(),
    partnerLevels,
  };
  const own = filledStack(inputs, table.own.length, size).whole;
  return { table, own, partner: filledStack(inputs, table.partner.length, partnerLevels).whole };
}

export const SLOPE_ARGUMENTS = {
  gatherRows(inputs) {
    const { table, own, partner } = rowArguments(inputs);
    return [table, partner, own];
  },
  scatterRows(inputs) {
    const { table, own, partner } = rowArguments(inputs);
    return [table, own, partner];
  },
  subtractCross(inputs) {
    const { arena, random, size: levels, signed } = inputs;
    const [size, columns] = [1 + random.below(4), 5];
    const width = size + random.below(2);
    const rows = times(levels, () => times(columns, (column) => column).filter(() => random.below(2)));
    const entries = rows.flat().length;
    const pattern = {
      starts: arena.integersFrom(startsOf(rows.map(({ length }) => length))),
      columns: arena.integersFrom(rows.flat()),
    };
    const elimination = {
      own: arena.integersFrom(times(size, (r) => width - 1 - r)),
      factor: filledStack(inputs, triangle(size), levels),
      solved: filledStack(inputs, size, levels),
      scratch: scratch(arena, size * columns),
    };
    const handover = {
      loadings: filledStack(inputs, width * size, levels),
      entries: arena.integersFrom(times(entries, () => random.below(4))),
      values: signed(4 * width),
    };
    const cross = { pattern, width, values: signed(entries * width) };
    return [cross, elimination, columns, signed(triangle(columns + 1)), random.below(2) ? handover : null];
  },
  compressRuns(inputs) {
    const { arena, random } = inputs;
    const size = 1 + random.below(4);
    const starts = startsOf(times(4, () => size + random.below(9)));
    const empty = random.below(8);
    const stack = filledStack(inputs, size, starts[4], (r) => (r === empty ? 0 : random.normal()));
    return [arena.integersFrom(starts.slice(1)), stack];
  },
  sumMarginals(inputs) {
    const { arena, random } = inputs;
    const size = [1, 2, 3, 4, 5, 9][random.below(6)];
    // The longer ones pass the point where a running product is folded into a logarithm.
    const count = size < 4 && random.below(3) === 0 ? 600 : inputs.size;
    const ridge = arena.lanes(triangle(size));
    ridge.set(Array.from(ridge, () => 0.3 * random.uniform()));
    for (let r = 0; r < size; r++) for (const lane of [0, 1]) ridge[2 * (triangle(r) + r) + lane] += 2 * size;
    const cases = filledStack(inputs, triangle(size) + size, count, () => 2 * random.uniform() - 1);
    const repeats = arena.integersFrom(times(count, () => (random.below(4) ? 0 : random.below(50))));
    return [size, cases, repeats, ridge, scratch(arena, triangle(size) + size), arena.lanes(2)];
  },
};
