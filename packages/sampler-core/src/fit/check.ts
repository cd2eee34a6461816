// What can be said of a fit before it is queued.
import { LANES } from '../kernels/kernels.js';
import { withTeamFor } from '../math/shared.js';
import type { Team } from '../math/team.js';
import { ModelError } from '../messages/errors.js';
import { workBeforeReading } from '../model/cost.js';
import { buildModel } from '../model/model.js';
import type { ModelOptions } from '../model/specification.js';
import type { Table } from '../model/table.js';
import { checkFeasible, type Limits } from '../run/feasibility.js';
import { defaultWarmup, resolveSettings, type SamplerOptions } from '../run/settings.js';

/** The least that a row of each column takes while a design is built. */
const BYTES_PER_CELL = 8;
/** Where factors nest or their levels are unbalanced, the paper's samplers need many more sweeps than `auto`. */
const PAPER_DRAWS_PER_ESS = 30;

/** Throws whatever the fit would before its first sweep. */
export function checkFit(
  table: Table,
  model: ModelOptions,
  sampler: SamplerOptions,
  limits: Limits,
  team: Team | null = null,
): void {
  const built = withTeamFor(table.rows, team, () => buildModel(table, model, 'check'));
  checkFeasible(built, resolveSettings(sampler), limits);
}

/** For a table too large to be read twice. */
export function checkTableSize(rows: number, columns: number, { maxMemoryBytes = Infinity }: Limits): void {
  if (rows * columns * BYTES_PER_CELL <= maxMemoryBytes) return;
  const message = `${rows} rows of ${columns} columns need more than the ${maxMemoryBytes} bytes that a fit may take.`;
  throw new ModelError('model_too_large', message);
}

/** A cautious guess at the processor time that sampling takes. */
export function estimateSeconds(rows: number, model: ModelOptions, sampler: SamplerOptions): number {
  const { algorithm, chains, warmup, draws, targetEss } = resolveSettings(sampler);
  const work = workBeforeReading(model, rows);
  const drawsPerEss = algorithm === 'auto' ? work.drawsPerEss : PAPER_DRAWS_PER_ESS;
  const sweeps = (warmup ?? defaultWarmup({ draws }, work)) + (draws ?? (drawsPerEss * targetEss) / chains);
  return Math.ceil(chains / LANES) * sweeps * work.secondsPerSweep;
}
