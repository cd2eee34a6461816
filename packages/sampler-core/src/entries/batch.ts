// For batch rankings: checking one, and ranking a stretch of its levels.
export { batchWarnings, planBatch, rankBatch, type BatchPiece, type BatchPlan } from '../queries/batch.js';
