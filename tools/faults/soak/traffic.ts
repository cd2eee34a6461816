// Clients that repeat each write under one key until it is acknowledged, and note what was.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Dataset, Fit } from '@crosshatch/contract';
import { TWO_FACTORS } from '../../harness/simulate.js';
import { DATA, requestFor } from '../load.js';
import { PATIENCE_SECONDS, type Rig } from './rig.js';

const MODEL_NAMES = ['first', 'second'];
const MAX_WRITES = 20_000;

export interface Ledger {
  /** By id, the cells of the column `n`. */
  datasets: Map<string, number[]>;
  fits: string[];
  /** By model, how many rows it has. The column `n` counts them. */
  rows: Map<string, number>;
  /** Answers that a fault does not excuse. */
  surprises: string[];
}

function numberedRow(n: number): object {
  const row = n % DATA.y.length;
  return { user: DATA.user[row], item: DATA.item[row], y: (DATA.y[row] ?? 0) + Math.sin(n), n };
}

export class Traffic {
  readonly ledger: Ledger = { datasets: new Map(), fits: [], rows: new Map(), surprises: [] };
  private requests = 0;

  constructor(private readonly rig: Rig) {}

  /** Puts the models on a schedule, or takes them off it. */
  async defineModels(dataset: string, schedule: object | null): Promise<void> {
    const sampler = { warmup: 100, draws: 50 };
    const definition = {
      dataset,
      model: TWO_FACTORS,
      sampler,
      schedule,
      keepVersions: 3,
      promotion: { requireConverged: false },
    };
    for (const name of MODEL_NAMES) await this.send([200, 201], 'PUT', `/v1/models/${name}`, definition);
  }

  /** The dataset that the models start from. */
  async uploadFirstRows(): Promise<string> {
    const numbers = [...DATA.y.keys()];
    const { id } = await this.send<Dataset>([201], 'POST', '/v1/datasets', numbers.map(numberedRow));
    this.ledger.datasets.set(id, numbers);
    for (const name of MODEL_NAMES) this.ledger.rows.set(name, numbers.length);
    return id;
  }

  async run(signal: AbortSignal): Promise<void> {
    const client = async (pauseMilliseconds: number, write: (index: number) => Promise<void>): Promise<void> => {
      for (let index = 0; index < MAX_WRITES && !signal.aborted; index++) {
        await write(index);
        await sleep(pauseMilliseconds);
      }
    };
    await Promise.all([
      client(500, (index) => this.upload(index)),
      client(500, (index) => this.submitFit(index)),
      ...MODEL_NAMES.map((name) => client(50, () => this.observe(name))),
    ]);
  }

  /** Every tenth takes several chunks, and every other is deleted again. */
  private async upload(index: number): Promise<void> {
    const numbers = Array.from({ length: index % 10 ? 10 : 40_000 }, (_, row) => 1e5 * index + row);
    const { id } = await this.send<Dataset>([201], 'POST', '/v1/datasets', `n\n${numbers.join('\n')}\n`);
    if (index % 4 < 2) this.ledger.datasets.set(id, numbers);
    else await this.send([204, 404], 'DELETE', `/v1/datasets/${id}`);
  }

  private async submitFit(index: number): Promise<void> {
    this.ledger.fits.push((await this.send<Fit>([202], 'POST', '/v1/fits', requestFor(index))).id);
  }

  private async observe(name: string): Promise<void> {
    const rows = this.ledger.rows.get(name) ?? 0;
    await this.send([201], 'POST', `/v1/models/${name}/observations`, [numberedRow(rows)]);
    this.ledger.rows.set(name, rows + 1);
  }

  /** The two APIs take turns, so a repeat goes to the other. */
  private async send<Body>(expected: number[], method: string, path: string, body?: unknown): Promise<Body> {
    const headers = { 'idempotency-key': String(this.requests) };
    for (let turn = this.requests++; ; turn++, await sleep(200)) {
      // An API that is being restarted gives no answer.
      const answer = await this.rig.processes[turn % 2]?.http.send<Body>(method, path, body, headers).catch(() => null);
      if (answer && expected.includes(answer.status)) return answer.body;
      const outcome = `${method} ${path}: ${answer ? JSON.stringify(answer.body) : 'no answer'}`;
      if (answer && answer.status !== 503) this.ledger.surprises.push(outcome);
      if (performance.now() - this.rig.calmSince > 1000 * PATIENCE_SECONDS)
        throw new Error(`A write was never acknowledged, though Redis had recovered. ${outcome}`);
    }
  }
}
