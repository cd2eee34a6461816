// Decides how long the chains run. Only the time limit depends on the clock; all else depends on the draws alone.
import type { Stretch } from './advance.js';
import type { Assessment } from './assess.js';
import type { Plan } from './plan.js';
import { defaultWarmup } from './settings.js';
import { joinStretches, traceLayout, type Trace } from './trace.js';

/** Runs `advance` and `assess` for a plan, on this thread or on others. */
export interface ChainRunner {
  advance(stretch: Stretch): Promise<Float64Array> | Float64Array;
  assess(trace: Trace): Promise<Assessment> | Assessment;
}

export interface Progress {
  phase: 'warmup' | 'sampling';
  fraction: number;
  secondsLeft: number;
}

export interface Watchers {
  onProgress?: (progress: Progress) => void;
  signal?: AbortSignal;
}

export interface Run {
  trace: Trace;
  assessment: Assessment;
  warmup: number;
  ending: 'converged' | 'draws' | 'timeLimit' | 'drawLimit';
  seconds: number;
}

/** Where a run stands when all pairs are level. With the chains' state, it is all that the run needs to go on. */
export interface Position {
  warmup: number;
  draws: number;
  plannedWarmup: number;
  plannedDraws: number;
  seconds: number;
  fraction: number;
  /** For each stretch of draws, what each pair returned. */
  traces: Float64Array[][];
}

/** Points at which all pairs stand still. They have no effect on the numbers. */
export interface Pauses {
  /** The plan's memory must hold the state that goes with it. */
  from?: Position;
  isDue(): boolean;
  at(position: Position): Promise<void>;
}

/** Between stretches a run reports progress, notices a cancellation and gives way to other runs. */
const STRETCH_SECONDS = 0.2;
/** What a sweep costs more before its code is compiled, which keeps the first stretch short. */
const SECONDS_PER_COLD_SWEEP = 1e-4;
/** R-hat is too noisy to judge shorter chains. */
const MIN_DRAWS = 250;
/** Enough to summarise, when time runs out first. */
const TOKEN_DRAWS = 8;
/** Warm-up must last this many autocorrelation times. */
const WARMUP_TIMES = 5;

/** A stretch that every pair runs, and what each has returned. */
interface Round extends Omit<Stretch, 'pair'> {
  traces: Float64Array[];
}

class Scheduler {
  private startedAt = performance.now();
  private readonly timeLimit: number;
  private secondsPerSweep: number;
  /** Those under way. */
  private rounds: Round[] = [];
  private traces: Position['traces'] = [];
  /** The sweeps of all rounds, which a pair may not have finished yet. */
  private warmup = 0;
  private draws = 0;
  /** For each pair, the sweeps that it has finished. */
  private readonly finished: number[];
  private plannedWarmup: number;
  private plannedDraws: number;
  private fraction = 0;

  constructor(
    private readonly plan: Plan,
    private readonly runner: ChainRunner,
    private readonly watchers: Watchers,
    private readonly pauses?: Pauses,
  ) {
    const { warmup, draws, targetEss, chains, maxSeconds } = plan.settings;
    this.timeLimit = draws === null ? maxSeconds : Infinity;
    this.secondsPerSweep = SECONDS_PER_COLD_SWEEP + plan.cost.secondsPerSweep;
    this.finished = plan.pairs.map(() => 0);
    this.plannedWarmup = warmup ?? defaultWarmup(plan.settings, plan.cost);
    const firstDraws = plan.cost.drawsPerEss * targetEss;
    this.plannedDraws = draws ?? Math.min(plan.maxDraws, Math.max(MIN_DRAWS, Math.ceil(firstDraws / chains)));
    if (pauses?.from) this.resume(pauses.from);
  }

  async run(): Promise<Run> {
    const { settings, outline, maxDraws } = this.plan;
    for (;;) {
      while (this.openRound()) {
        await this.advancePairs();
        if (this.pauses?.isDue()) await this.pauses.at(this.position);
      }
      const trace = joinStretches(this.traces, traceLayout(outline).quantities, settings.chains);
      const assessment = await this.runner.assess(trace);
      const ending = this.ending(assessment, maxDraws);
      if (ending) return { trace, assessment, warmup: this.warmup, ending, seconds: this.elapsed };
      this.extend(assessment, maxDraws);
    }
  }

  private get elapsed(): number {
    return (performance.now() - this.startedAt) / 1000;
  }

  private get position(): Position {
    const { warmup, draws, plannedWarmup, plannedDraws, elapsed: seconds, fraction, traces } = this;
    return { warmup, draws, plannedWarmup, plannedDraws, seconds, fraction, traces };
  }

  /** The time limit goes on counting from where it was. */
  private resume({ seconds, ...counts }: Position): void {
    Object.assign(this, counts);
    this.startedAt -= 1000 * seconds;
    this.finished.fill(this.warmup + this.draws);
  }

  private ending({ converged }: Assessment, maxDraws: number): Run['ending'] | null {
    if (this.plan.settings.draws !== null) return 'draws';
    if (converged) return 'converged';
    if (this.elapsed >= this.timeLimit) return 'timeLimit';
    return this.draws >= maxDraws ? 'drawLimit' : null;
  }

  /** Plans more draws. If the chains are too slow for the warm-up that they had, the draws so far become warm-up. */
  private extend({ worstEss }: Assessment, maxDraws: number): void {
    const { targetEss, chains, warmup } = this.plan.settings;
    const growth = worstEss >= targetEss ? 1.5 : Math.min(4, Math.max(1.15, (1.08 * targetEss) / worstEss));
    this.plannedDraws = Math.min(maxDraws, Math.ceil(growth * this.draws));

    const autocorrelationTime = (chains * this.draws) / worstEss;
    if (warmup === null && this.warmup < WARMUP_TIMES * autocorrelationTime && this.elapsed < this.timeLimit / 2) {
      this.plannedWarmup = this.warmup += this.draws;
      this.draws = 0;
      this.traces = [];
    }
  }

  /** Adds a round, unless the planned sweeps have all been given out or the slowest pair has work until the limit. */
  private openRound(): boolean {
    const firstSweep = this.warmup + this.draws;
    const busyUntil = this.elapsed + (firstSweep - Math.min(...this.finished)) * this.secondsPerSweep;
    const most = Math.ceil(Math.min(STRETCH_SECONDS, this.timeLimit / 4) / this.secondsPerSweep);
    // Warm-up leaves half of the time for draws.
    if (busyUntil >= this.timeLimit / 2) this.plannedWarmup = this.warmup;

    if (this.warmup < this.plannedWarmup) {
      const sweeps = Math.min(most, this.plannedWarmup - this.warmup);
      this.rounds.push({ firstSweep, sweeps, firstDraw: null, traces: [] });
      this.warmup += sweeps;
      return true;
    }
    if (this.draws >= this.plannedDraws || (busyUntil >= this.timeLimit && this.draws >= TOKEN_DRAWS)) return false;
    const sweeps = Math.min(most, this.plannedDraws - this.draws);
    this.rounds.push({ firstSweep, sweeps, firstDraw: this.draws, traces: [] });
    this.draws += sweeps;
    return true;
  }

  /** No pair waits for another: the one in front opens the next round, until there is none or a pause is due. */
  private async advancePairs(): Promise<void> {
    const failures: unknown[] = [];
    let isOpen = true;
    const hasRound = (index: number): boolean =>
      index < this.rounds.length || (isOpen &&= !this.pauses?.isDue() && this.openRound());
    const follow = async (pair: number): Promise<void> => {
      for (let index = 0; !failures.length && hasRound(index); index++) await this.advance(pair, this.rounds[index]);
    };
    // Every pair must have stopped before a failure is reported, for the caller may then reuse the memory.
    await Promise.all(this.finished.map((_, pair) => follow(pair).catch((error) => failures.push(error))));
    if (failures.length) throw failures[0];
    for (const { firstDraw, traces } of this.rounds.splice(0)) if (firstDraw !== null) this.traces.push(traces);
  }

  private async advance(pair: number, { traces, ...stretch }: Round): Promise<void> {
    this.watchers.signal?.throwIfAborted();
    const before = this.elapsed;
    traces[pair] = await this.runner.advance({ ...stretch, pair });
    this.secondsPerSweep = Math.max(this.secondsPerSweep / 8, (this.elapsed - before) / stretch.sweeps);
    this.finished[pair] += stretch.sweeps;
    this.report();
  }

  private report(): void {
    const finished = Math.min(...this.finished);
    const phase = finished <= this.plannedWarmup ? 'warmup' : 'sampling';
    const sweepsLeft = this.plannedWarmup + this.plannedDraws - finished;
    // By the whole run, since the fraction never falls, and would keep the luck of one quick stretch.
    const pace = finished > 0 ? this.elapsed / finished : this.secondsPerSweep;
    const secondsLeft = Math.max(0, Math.min(sweepsLeft * pace, this.timeLimit - this.elapsed));
    // More draws may yet be planned, so the end is never claimed here.
    this.fraction = Math.max(this.fraction, (0.95 * this.elapsed) / (this.elapsed + secondsLeft));
    this.watchers.onProgress?.({ phase, fraction: this.fraction, secondsLeft });
  }
}

/** Runs a plan's chains to the end that its settings ask for. */
export function runChains(plan: Plan, runner: ChainRunner, watchers: Watchers = {}, pauses?: Pauses): Promise<Run> {
  return new Scheduler(plan, runner, watchers, pauses).run();
}
