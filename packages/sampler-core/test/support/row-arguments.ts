// Random arguments for the kernels that read rows by level.

/** Levels of up to nine rows, padded as a design pads them, and a column for those rows. */
export function levelRows({ arena, random, size }) {
  const counts = Array.from({ length: size }, () => 1 + random.below(9));
  const starts = counts.reduce((sums, count) => [...sums, sums.at(-1) + 4 * Math.ceil(count / 4)], [0]);
  const isReal = counts.flatMap((count, level) =>
    Array.from({ length: starts[level + 1] - starts[level] }, (_, row) => row < count),
  );
  return {
    rows: { starts: arena.integersFrom(starts), counts: arena.integersFrom(counts) },
    isReal,
    codes: (width) => arena.integersFrom(isReal.map((real) => (real ? random.below(width) : width))),
    values: (draw = random.normal) =>
      random.below(3) ? arena.doublesFrom(isReal.map((real) => (real ? draw() : 0))) : null,
  };
}

/** A tile that starts and ends inside levels. */
function tile(given) {
  const { rows, isReal, values } = levelRows(given);
  const firstLevel = given.random.below(given.size);
  const place = { first: rows.starts[firstLevel] + 1, firstLevel };
  return { rows, place, values, vector: given.signed(isReal.length - place.first - 1) };
}

function products(given) {
  const { random, positive } = given;
  const { rows, isReal, codes, values } = levelRows(given);
  const ownCodes = random.below(3) ? codes(5) : null;
  const source = positive(ownCodes ? 5 : isReal.length);
  if (!ownCodes) source.set(source.map((value, i) => value * isReal[i >> 1]));
  const patterns = random.below(2) ? codes(3) : null;
  return {
    products: {
      starts: rows.starts,
      codes: ownCodes,
      source,
      patterns,
      patternValues: positive(3),
      weights: values(() => 1 + random.below(9)),
      multipliers: positive(),
    },
    patternSlopes: patterns && given.signed(3),
    counts: values(() => random.below(5)),
  };
}

const STEP = { drift: 1.4, spread: 0.9, limit: 2 };
const point = ({ signed }) => ({ effects: [signed()], logLikelihood: signed(), gradient: [signed()] });
const room = ({ signed, positive }) => ({ steps: signed(), deviations: positive(), score: signed() });
const surrogate = ({ signed, positive }) => ({ curvature: [positive()], pull: [signed()], skew: signed() });

function singles({ arena, random }, length) {
  const values = arena.singles(length);
  values.set(Array.from(values, () => Math.exp(2 * random.normal())));
  return values;
}

export const SINGLE_ARGUMENTS = {
  exponentiateSingles: (given) => [
    given.signed(),
    given.random.below(2) ? given.signed(1) : null,
    singles(given, given.size),
  ],
  multiplySingles(given) {
    const { rows, codes, isReal } = levelRows(given);
    const base = given.random.below(2) ? singles(given, isReal.length) : null;
    return [rows.starts, codes(5), singles(given, 5), base, singles(given, isReal.length)];
  },
  logisticSingles(given) {
    const { signed, random } = given;
    const { rows, codes, isReal } = levelRows(given);
    const others = singles(given, isReal.length);
    others.set(others.map((value, i) => value * isReal[i >> 1]));
    const own = { starts: rows.starts, others, multipliers: singles(given, given.size), patterns: codes(3) };
    Object.defineProperty(own, 'room', { value: signed() });
    const [curvature, patternSlopes] = [given.size, 3].map((length) => (random.below(2) ? signed(length) : null));
    return [own, signed(), signed(), { logLikelihood: signed(), gradient: signed(), curvature, patternSlopes }];
  },
};

export const ROW_ARGUMENTS = {
  ...SINGLE_ARGUMENTS,
  offerLevels: (given) => [point(given), given.positive(), given.positive(1), STEP, room(given), given.signed()],
  judgeLevels: (given) => [point(given), given.positive(1), STEP, room(given), given.positive(), point(given)],
  carryAlongCurve: (given) => [given.signed(), surrogate(given), given.positive(3), given.signed(), given.signed(1)],
  sumAlongCurve: (given) => [point(given), surrogate(given), given.positive(1), given.signed(3)],
  addByLevel(given) {
    const { rows, place, values, vector } = tile(given);
    return [rows, place, values(), given.signed(), vector];
  },
  sumByLevel(given) {
    const { rows, place, values, vector } = tile(given);
    return [rows, place, values(), values(), vector, given.signed()];
  },
  weigh: ({ arena, random, size, signed }) => [
    arena.doublesFrom(Array.from({ length: size + 1 }, random.normal)),
    1,
    signed(),
  ],
  exponentiate: ({ signed, random }) => [signed(), random.below(2) ? signed(1) : null, signed()],
  multiplyRows(given) {
    const { codes, isReal } = levelRows(given);
    const lookup = () => ({ codes: codes(5), source: given.positive(5) });
    return [Array.from({ length: 1 + given.random.below(7) }, lookup), given.positive(isReal.length)];
  },
  poissonProducts: ({ signed, positive, random }) => [
    positive(),
    positive(),
    { effects: signed(), shift: signed(1), events: signed() },
    { logLikelihood: signed(), gradient: signed(), curvature: random.below(2) ? signed() : null, patternSlopes: null },
  ],
  sumProducts(given) {
    const made = products(given);
    return [made.products, given.signed(), made.patternSlopes];
  },
  logisticProducts(given) {
    const { signed, positive, random } = given;
    const { products: rows, patternSlopes, counts } = products(given);
    // The multipliers are used up, so they are left out of the comparison.
    Object.defineProperty(rows, 'multipliers', { enumerable: false });
    const isUnit = random.below(2) === 0;
    if (isUnit) rows.weights = null;
    const curvature = random.below(2) ? signed() : null;
    // A loose bound makes the products rescale more often.
    const terms = { effects: signed(), shift: signed(1), events: signed(), extent: random.below(2) ? 40 : 169 };
    rows.multipliers.set(terms.effects.map((effect, i) => Math.exp(effect + terms.shift[i & 1])));
    return [
      rows,
      terms,
      counts && !isUnit ? { counts, shape: positive(1) } : null,
      { logLikelihood: signed(), gradient: signed(), curvature, patternSlopes },
    ];
  },
  fillFrom: ({ signed, random }) => [random.below(2) ? signed(1) : null, signed()],
  choose: ({ signed, random, size }) => [signed(random.below(2) ? 1 : size), signed(), signed()],
  sumLogs: ({ positive, signed }) => [positive(), signed(1)],
  fillUniform: ({ stream, signed }) => [stream, signed()],
};
