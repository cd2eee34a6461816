// Data as lists of rows.
import { fit, tableFromColumns } from '../../dist/index.js';
import { load } from './loaded.js';

export function tableOf(rows) {
  return tableFromColumns(Object.fromEntries(Object.keys(rows[0]).map((name) => [name, rows.map((row) => row[name])])));
}

/** Ready for queries. `draws` are each chain's. */
export async function fitRows(rows, model, draws = 1000) {
  return load(await fit(tableOf(rows), model, { seed: 1, draws }));
}
