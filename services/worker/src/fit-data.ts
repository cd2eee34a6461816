// What a fit starts from, as it comes from the store and goes to a thread.
import type { EarlierLatent } from '@crosshatch/sampler-core/fit';
import type { EffectColumns, LoadedTable } from '@crosshatch/storage';

export interface StoredEarlierFit {
  parameters: { name: string; q5: number; median: number; q95: number }[];
  terms: {
    name: string;
    labels: Uint8Array;
    coefficients: ({ name: string } & Pick<EffectColumns, 'mean' | 'sd'>)[];
  }[];
  latent: EarlierLatent | undefined;
}

export interface FitData {
  table: LoadedTable;
  earlier: StoredEarlierFit | undefined;
}
