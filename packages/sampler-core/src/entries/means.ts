// For the API: averages of a fit's predictions.
export { columnsForMeans, means, type Means, type MeansQuery } from '../queries/means/means.js';
export { checkGridSize } from '../queries/means/settings.js';
