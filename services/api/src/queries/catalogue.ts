import { unknownDataset } from '@crosshatch/contract';
import { catalogueColumns, type CatalogueNeed, type JointDraws } from '@crosshatch/sampler-core/ask';
import type { LoadedTable } from '@crosshatch/storage';
import type { Context } from '../context.js';

export async function loadCatalogue(
  { storage: { datasets } }: Context,
  draws: JointDraws,
  need: CatalogueNeed | undefined,
): Promise<LoadedTable | undefined> {
  if (!need) return undefined;
  if (!(await datasets.get(need.id))) throw unknownDataset(need.id, 'catalogue');
  return datasets.load(need.id, (names) => catalogueColumns(draws, need.columns, names));
}
