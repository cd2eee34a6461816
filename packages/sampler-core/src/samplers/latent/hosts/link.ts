// A latent term under a link. A level takes a Metropolis step along Newton's direction, with a Gram matrix whose weights
// are the rows' curvatures as warm-up found them. The engine adds the term to its rows as an offset.
import type { Arena } from '../../../kernels/arena.js';
import { LANES, type Kernels, type Lanes } from '../../../kernels/kernels.js';
import { bucketOfPlace } from '../../../math/buckets.js';
import { triangle } from '../../../math/packed.js';
import { randomFrom, seedFrom } from '../../../random/random.js';
import { createStreams } from '../../../random/streams.js';
import type { Chain as EngineChain } from '../../link/chain.js';
import type { Design } from '../../link/design/design.js';
import { publishCommon } from '../../link/rows/reader.js';
import { addUpRows } from '../../link/rows/tiles.js';
import { cutLevels, inParts, JOBS, partCount } from '../../shared/parts.js';
import { constantOf, holdsScales, measureSide, scaleSmallerSide } from '../chain.js';
import type { Chain, FixedIntercept, Host } from '../chain.js';
import { moveScales, sliceLength, type ScaleLikelihood } from '../updates/link-scales.js';
import { createPartRoom, LevelPart, type PartRoom, type SideRoom, type SideRows } from './link-levels.js';

export interface LinkRows {
  sides: SideRows[];
  /** In the order of each of the model's factors: each row's level on both sides. */
  codes: Int32Array[][];
}

export interface LinkHostState {
  sides: SideRoom[];
  /** In the order of each factor. */
  offsets: Lanes[];
  /** What the rows say of (a constant, λ), given the vectors: a packed system. */
  scaleSystem: Lanes;
  parts: PartRoom[];
}

/** Warm-up starts with this many sweeps of Newton's method, since the proposals are good only near the mode. */
const CLIMBING_SWEEPS = 10;
const CURVATURE_RATE = 0.1;
/** In rows: the least for a part, and what a level costs besides its own. */
const PARTS = { least: 4096, overhead: 20 };
const MODES = ['sample', 'adapt', 'climb'] as const;

export function linkRows(arena: Arena, design: Design, factors: readonly number[]): LinkRows {
  const codes = design.factors.map(({ rows: { starts }, levels, others }) =>
    factors.map((factor) => {
      const other = others.find((own) => own.factor === factor);
      return other?.codes ?? bucketOfPlace(starts, arena.uninitialisedIntegers(starts[levels]));
    }),
  );
  const sides = factors.map((factor, side) => ({
    rows: design.factors[factor].rows,
    partners: codes[factor][1 - side],
    partBounds: cutLevels(design.factors[factor].rows.starts, partCount(design.cells, PARTS.least), PARTS.overhead),
  }));
  return { sides, codes };
}

export function createLinkHost(arena: Arena, { sides, codes }: LinkRows, rank: number): LinkHostState {
  const rest = arena.lanes(Math.max(...sides.map(({ partners }) => partners.length)));
  return {
    sides: sides.map(({ rows, partners }) => ({
      curvatures: arena.lanes(partners.length),
      steps: arena.lanes(rows.counts.length).fill(1),
      rest: rest.subarray(0, LANES * partners.length),
    })),
    offsets: codes.map(([{ length }]) => arena.lanes(length)),
    scaleSystem: arena.lanes(triangle(rank + 2)),
    parts: createStreams(arena, 0, sides[0].partBounds.length - 1).map((stream, part) =>
      createPartRoom(arena, sides, part, rank, stream),
    ),
  };
}

export class LinkHost implements Host {
  constructor(
    private readonly chain: Chain,
    private readonly engine: EngineChain,
    private readonly rows: LinkRows,
    private readonly own: LinkHostState,
    readonly intercept: FixedIntercept | null,
  ) {}

  drawSides(adaptation: number | null): void {
    for (const side of [0, 1]) {
      this.drawSide(side, adaptation);
      measureSide(this.chain, side);
    }
  }

  private drawSide(side: number, adaptation: number | null): void {
    const { chain, own } = this;
    const isFirst = chain.state.sweeps[0] === 0;
    const mode = adaptation === null ? 'sample' : adaptation < CLIMBING_SWEEPS ? 'climb' : 'adapt';
    const learning = isFirst || mode === 'climb' ? 1 : mode === 'adapt' ? CURVATURE_RATE : 0;
    if (adaptation === CLIMBING_SWEEPS) own.sides[side].steps.fill(1);
    for (const { stream } of own.parts) seedFrom(chain.random, stream);
    const total = this.runParts(
      side,
      [JOBS.moveVectors, side, MODES.indexOf(mode), learning],
      'scaleSystem',
      own.scaleSystem,
    );
    if (holdsScales(adaptation)) return;

    const last = LANES * triangle(chain.design.rank + 1);
    const logLikelihood: ScaleLikelihood = (slopes, isMoved) => {
      if (isMoved) return this.runParts(side, [JOBS.readVectors, side], 'slopes', slopes);
      slopes.set(own.scaleSystem.subarray(last, last + slopes.length));
      return total;
    };
    moveScales(chain, own.scaleSystem, mode, logLikelihood);
    if (side === 0) sliceLength(chain, mode === 'adapt', logLikelihood);
  }

  receive(): void {
    const { chain } = this;
    const smaller = scaleSmallerSide(chain);
    this.own.offsets.forEach((offsets, factor) => {
      const codes = this.rows.codes[factor];
      chain.kernels.dots(
        { codes: codes[smaller], vectors: chain.state.published },
        { rank: chain.design.rank, codes: codes[1 - smaller], vectors: chain.state.sides[1 - smaller].vectors },
        { first: 0, count: offsets.length / LANES },
        constantOf(chain),
        null,
        offsets,
      );
    });
  }

  runPart(part: number, [job, side, mode, learning]: readonly number[], kernels: Kernels = this.chain.kernels): void {
    const [rows, room] = [this.rows.sides[side], this.own.parts[part]];
    const chain = { ...this.chain, kernels, random: randomFrom(kernels, room.stream) };
    const levels = new LevelPart(chain, this.engine, side, { ...rows, ...this.own.sides[side] }, room);
    const [first, last] = rows.partBounds.slice(part);
    if (job === JOBS.moveVectors) levels.move(first, last, MODES[mode], learning);
    else levels.sum(first, last);
  }

  /** Returns the log likelihood of all rows, and sets `sums` to the total of what the parts leave under that name. */
  private runParts(side: number, values: readonly number[], name: 'scaleSystem' | 'slopes', sums: Lanes): Lanes {
    const { chain, engine, own } = this;
    const [{ factor }, { rest }] = [chain.design.sides[side], own.sides[side]];
    publishCommon(engine);
    engine.patterns.asLinear();
    addUpRows(engine, factor, engine.state.factors[factor].current.effects, { first: 0, firstLevel: 0 }, rest);
    chain.kernels.addScalar(rest, constantOf(chain), rest);

    inParts(chain.kernels, own.parts.length, values, (part, kernels) => this.runPart(part, values, kernels));
    const total = new Float64Array(LANES);
    sums.fill(0);
    for (const room of own.parts) {
      room[name].forEach((value, i) => (sums[i] += value));
      room.total.forEach((value, lane) => (total[lane] += value));
    }
    return total;
  }
}
