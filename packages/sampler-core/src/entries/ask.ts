// For the API: loading a stored fit, and putting questions to it.
export { ascendingOrder } from '../math/order.js';
export { listed, suggest } from '../messages/text.js';
export type { Encoding } from '../model/covariates/encoding.js';
export { askComparison, askPredictions, askRanking, askSimilar, type Question } from '../queries/ask.js';
export { seenPairs, type SeenBy, type SeenPairs } from '../queries/candidates.js';
export { catalogueColumns, catalogueNeed, type CatalogueNeed } from '../queries/catalogue/selection.js';
export { evaluate } from '../queries/evaluate.js';
export { jointDraws, type JointDraws } from '../queries/joint-draws.js';
export { findLevel, indexLabels, labelOf, levelCount, type LabelIndex } from '../queries/label-index.js';
export { levelsNamed, searchLabels } from '../queries/level-search.js';
export { rankIntervals, type RankIntervals } from '../queries/rank-intervals.js';
export { replicate } from '../queries/replicate.js';
export { bytesIn } from '../queries/shared-arrays.js';
export { recoverNesting, type Attributes } from '../model/attributes.js';
export { indexAttributes, parentsOf, type LevelAttributes } from '../queries/attributes.js';
export { partialEffects, transformedEffects } from '../queries/cautions.js';
export { columnsAsked } from '../queries/dataset-table.js';
export { totalEffects, type TotalEffects } from '../queries/totals.js';
