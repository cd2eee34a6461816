// Order statistics without a full sort.

/** Hoare's selection: afterwards values[rank] is in its sorted place, with nothing greater before it. */
function select(values: Float64Array, rank: number): void {
  for (let low = 0, high = values.length - 1; low < high;) {
    const pivot = values[rank];
    let [i, j] = [low, high];
    while (i <= j) {
      while (values[i] < pivot) i++;
      while (values[j] > pivot) j--;
      if (i > j) break;
      const value = values[i];
      values[i++] = values[j];
      values[j--] = value;
    }
    if (j < rank) low = i;
    if (rank < i) high = j;
  }
}

/** R's default quantile, type 7. It reorders `values`. */
export function selectQuantile(values: Float64Array, probability: number): number {
  const position = (values.length - 1) * probability;
  const rank = Math.ceil(position);
  select(values, rank);
  let below = rank > position ? -Infinity : values[rank];
  for (let i = 0; i < rank && rank > position; i++) if (values[i] > below) below = values[i];
  return values[rank] - (rank - position) * (values[rank] - below);
}

export interface Scored {
  index: number;
  score: number;
}

/** The greatest first, and of equal ones the lowest index. It reorders `all`. */
export function bestOf(all: Scored[], count: number): Scored[] {
  return all.sort((left, right) => right.score - left.score || left.index - right.index).slice(0, count);
}

/** Keeps the `count` greatest of the scores that it is given. */
export class Leaders {
  /** A score that is not above this need not be given. */
  threshold = -Infinity;
  private kept: Scored[] = [];

  constructor(private readonly count: number) {}

  add(index: number, score: number): void {
    if (this.kept.push({ index, score }) < 2 * this.count) return;
    this.kept = this.best();
    this.threshold = this.kept.at(-1)?.score ?? Infinity;
  }

  best(): Scored[] {
    return bestOf(this.kept, this.count);
  }
}

/** The indices of the `count` greatest scores, greatest first. A score of −∞ is never chosen. */
export function topIndices(scores: Float64Array, count: number): number[] {
  const leaders = new Leaders(count);
  for (let index = 0; index < scores.length; index++)
    if (scores[index] > leaders.threshold) leaders.add(index, scores[index]);
  return leaders.best().map(({ index }) => index);
}
