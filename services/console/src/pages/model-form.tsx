// A dataset's columns, and the model to fit to them.
import type { Dataset } from '@crosshatch/client';
import { FAMILIES } from '@crosshatch/sampler-core/families';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { client, useAction } from '../api.js';
import { count } from '../format.js';
import { Choice } from '../parts/choice.js';
import { Failure, Notice } from '../parts/states.js';
import { Table } from '../parts/table.js';

type Role = 'unused' | 'outcome' | 'group' | 'covariate' | 'frequency';

const ROLES: readonly Role[] = ['unused', 'outcome', 'group', 'covariate', 'frequency'];
/** At most one column has each of these. */
const SINGLE_ROLES: readonly Role[] = ['outcome', 'frequency'];
const MAX_GUESSED_GROUPS = 5;

/** The outcome is a column that is named like one, or else the last numeric one. Groups are the columns whose values repeat. */
function guessRoles({ columns, rows }: Dataset): Role[] {
  const numeric = columns.filter(({ type }) => type === 'number');
  const outcome = numeric.find(({ name }) => /^(?:y|rating|score|response|outcome)$/i.test(name)) ?? numeric.at(-1);
  const groups = columns
    .filter((column) => column !== outcome && (column.distinct ?? 0) > 2 && (column.distinct ?? rows) <= rows / 2)
    .slice(0, MAX_GUESSED_GROUPS);
  return columns.map((column) => (column === outcome ? 'outcome' : groups.includes(column) ? 'group' : 'unused'));
}

function formulaOf({ columns }: Dataset, roles: readonly Role[]): string {
  const quote = (name: string): string =>
    /^[\p{L}_][\p{L}\d_.]*$/u.test(name) ? name : `\`${name.replace(/[\\`]/g, '\\$&')}\``;
  const named = (role: Role): string[] =>
    columns.filter((_, index) => roles[index] === role).map(({ name }) => quote(name));
  const left = [...named('outcome'), ...named('frequency').map((name) => `weights(${name})`)].join(' | ');
  return `${left} ~ ${['1', ...named('covariate'), ...named('group').map((name) => `(1 | ${name})`)].join(' + ')}`;
}

export function ModelForm({ name, dataset }: { name: string; dataset: Dataset }): JSX.Element {
  const [roles, setRoles] = useState(() => guessRoles(dataset));
  const [formula, setFormula] = useState(() => formulaOf(dataset, roles));
  const [kind, setKind] = useState(FAMILIES[0]?.suits ?? '');
  const [trials, setTrials] = useState(dataset.columns[0]?.name ?? '');
  const action = useAction();
  const family = FAMILIES.find(({ suits }) => suits === kind);
  const hasTrials = family?.field === 'trials' && !/^[^~]*\b(?:cbind|trials|p|prop|proportion)\s*\(/.test(formula);

  const assign = (column: number, role: Role): void => {
    const next = roles.map((old, index) =>
      index === column ? role : old === role && SINGLE_ROLES.includes(role) ? 'unused' : old,
    );
    setRoles(next);
    setFormula(formulaOf(dataset, next));
  };
  const submit = (event: Event): void => {
    event.preventDefault();
    const model = { formula, family: family?.name, trials: hasTrials ? trials : undefined };
    action.run(async () => (location.hash = `#/fits/${(await client().startFit({ dataset: dataset.id, model })).id}`));
  };

  return (
    <section>
      <h2>
        {name}: {count(dataset.rows)} rows
      </h2>
      {dataset.warnings.map(({ message }) => (
        <Notice tone="warn">{message}</Notice>
      ))}
      <Table
        label="Columns"
        items={dataset.columns.map((column, index) => ({ ...column, index }))}
        columns={[
          ['Column', (column) => column.name],
          [
            'Use as',
            (column) => (
              <select
                aria-label={`Use ${column.name} as`}
                value={roles[column.index]}
                onChange={(event) => assign(column.index, event.currentTarget.value as Role)}
              >
                {ROLES.map((role) => (
                  <option>{role}</option>
                ))}
              </select>
            ),
          ],
          ['Holds', ({ type }) => (type === 'number' ? 'numbers' : 'text')],
          ['Distinct', ({ distinct }) => count(distinct)],
          ['Missing', ({ missing }) => count(missing)],
        ]}
      />
      <form onSubmit={submit}>
        <p>
          <label>
            Formula
            <input
              class="formula"
              required
              spellcheck={false}
              value={formula}
              onInput={(event) => setFormula(event.currentTarget.value)}
            />
          </label>
        </p>
        <div class="row fields">
          <Choice label="The outcome is" options={FAMILIES.map(({ suits }) => suits)} value={kind} onChange={setKind} />
          {hasTrials && (
            <Choice
              label="Trials"
              options={dataset.columns.map((column) => column.name)}
              value={trials}
              onChange={setTrials}
            />
          )}
          <button class="primary" disabled={action.isBusy}>
            Fit
          </button>
        </div>
      </form>
      <Failure {...action} />
    </section>
  );
}
