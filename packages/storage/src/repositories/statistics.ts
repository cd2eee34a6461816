// Running totals of ended jobs, kept in storage so that every process reports the same.
import { hasEnded } from '@crosshatch/contract';
import type { Collection, Records, Transaction } from '../records.js';
import { kindOf, type JobObserver, type JobRecord } from './job-record.js';

export const FIT_SECONDS_BOUNDS = [0.1, 0.3, 1, 3, 10, 30, 100, 300, 1000, 3000];

export interface Totals {
  ended: { kind: string; status: string; code: string; count: number }[];
  /** Of fits that succeeded: how many took at most each bound, and in all. */
  fits: { atMost: number[]; count: number; seconds: number; notConverged: number };
}

const TOTALS: Collection<Totals> = 'statistics';

function noTotals(): Totals {
  return { ended: [], fits: { atMost: FIT_SECONDS_BOUNDS.map(() => 0), count: 0, seconds: 0, notConverged: 0 } };
}

export class Statistics implements JobObserver {
  constructor(private readonly records: Records) {}

  async read(): Promise<Totals> {
    return (await this.records.get(TOTALS, 'jobs')) ?? noTotals();
  }

  async changed(transaction: Transaction, { job }: JobRecord): Promise<void> {
    if (!hasEnded(job)) return;
    const { ended, fits } = (await transaction.get(TOTALS, 'jobs')) ?? noTotals();
    const [kind, status, code] = [kindOf(job.id), job.status, job.error?.code ?? ''];
    const same = ended.find((entry) => entry.kind === kind && entry.status === status && entry.code === code);
    if (same) same.count++;
    else ended.push({ kind, status, code, count: 1 });

    if (kind === 'fit' && status === 'succeeded') {
      const seconds = (Date.parse(job.finishedAt ?? '') - Date.parse(job.startedAt ?? '')) / 1000;
      fits.atMost = fits.atMost.map(
        (count, index) => count + Number(seconds <= (FIT_SECONDS_BOUNDS[index] ?? Infinity)),
      );
      fits.count++;
      fits.seconds += seconds;
      fits.notConverged += Number(!(job as { result?: { converged?: boolean } }).result?.converged);
    }
    transaction.put(TOTALS, 'jobs', { ended, fits });
  }
}
