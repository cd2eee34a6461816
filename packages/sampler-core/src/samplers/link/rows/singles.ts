// The pass over yes-or-no rows in single precision. It multiplies out all else in each row once, and reads that in order.
import type { ProductSums } from '../../../kernels/row-kernels.js';
import { MAX_SINGLE_EXTENT, type SingleRows } from '../../../kernels/singles.js';
import type { Chain } from '../chain.js';
import type { LevelPoint, SingleRoom } from '../state.js';

/** It holds while the other factors stay as they are. */
export class SinglePass {
  private readonly rows: SingleRows;
  /** The sum, over the other factors, of the greatest magnitude of an effect. Null until they are multiplied out. */
  private extent: number | null = null;
  /** The version of the patterns that the rows hold. */
  private version = -1;

  constructor(
    private readonly chain: Chain,
    private readonly factor: number,
    private readonly room: SingleRoom,
  ) {
    const { rows, patterns } = chain.design.factors[factor];
    this.rows = {
      starts: rows.starts,
      others: patterns ? room.withPatterns : room.otherFactors,
      multipliers: room.multipliers[factor],
      patterns: patterns?.codes ?? null,
      room: chain.state.factors[factor].multipliers,
    };
  }

  /** False where η is out of range. Needs `state.common`. */
  read({ effects: [effects] }: LevelPoint, sums: ProductSums): boolean {
    const { chain, rows, room } = this;
    const { design, state, kernels, patterns } = chain;
    const { others, events } = design.factors[this.factor];
    const extent =
      (this.extent ??= this.multiplyOthers()) +
      kernels.exponentiateSingles(effects, state.common, rows.multipliers) +
      (rows.patterns ? patterns.asSingles(room.patterns) : 0);
    if (!(extent < MAX_SINGLE_EXTENT)) return false;

    if (rows.patterns && this.version !== patterns.version) {
      const base = others.length ? room.otherFactors : null;
      kernels.multiplySingles(rows.starts, rows.patterns, room.patterns, base, rows.others);
      this.version = patterns.version;
    }
    kernels.logisticSingles(rows, effects, events[0], sums);
    return true;
  }

  private multiplyOthers(): number {
    const { design, state, kernels } = this.chain;
    const { multipliers, otherFactors } = this.room;
    let extent = 0;
    design.factors[this.factor].others.forEach(({ factor, codes }, index) => {
      extent += kernels.exponentiateSingles(state.factors[factor].current.effects[0], null, multipliers[factor]);
      if (extent < MAX_SINGLE_EXTENT)
        kernels.multiplySingles(
          this.rows.starts,
          codes,
          multipliers[factor],
          index ? otherFactors : null,
          otherFactors,
        );
    });
    return extent;
  }
}
