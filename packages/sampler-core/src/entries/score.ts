// For cross-validations: whether fits can be compared, and their leave-one-out scores.
export { checkComparable, readOutcome, type Entrant, type Outcome } from '../queries/leave-one-out/outcome.js';
export { planScoring, type ScoringPlan } from '../queries/leave-one-out/plan.js';
export { rankFits, type ScoredFit } from '../queries/leave-one-out/ranking.js';
export { scoreRows } from '../queries/leave-one-out/score-rows.js';
export { drawsToScore } from '../queries/leave-one-out/thin.js';
