// A user's top items, and how they change with each rating that is added.
import type { FitResult } from '@crosshatch/client';
import { parseFormula } from '@crosshatch/sampler-core/formula';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { client, useLoad } from '../api.js';
import { formulaOfFit } from '../format.js';
import { Choice } from '../parts/choice.js';
import { Loaded, Notice } from '../parts/states.js';
import { LevelField } from '../recommend/level-field.js';
import { TopItems, type Row } from '../recommend/top-items.js';

interface Props {
  id: string;
  result: FitResult;
}

/** The fields that were filled in. */
function submitted(event: JSX.TargetedSubmitEvent<HTMLFormElement>): Row {
  event.preventDefault();
  const fields = [...new FormData(event.currentTarget)].map(([name, value]) => [name, (value as string).trim()]);
  return Object.fromEntries(fields.filter(([, value]) => value !== '')) as Row;
}

/** The factors that are one column each. */
export function plainFactors({ terms, inputs }: FitResult): string[] {
  return terms.map(({ name }) => name).filter((name) => inputs.some(({ column }) => column === name));
}

/** The two of the latent term, if there is one. */
function latentFactors(result: FitResult): string[] {
  const factors = plainFactors(result);
  const pairs = factors.flatMap((first) => factors.map((second) => [first, second]));
  return pairs.find((pair) => result.parameters.some(({ name }) => name === `sd_${pair.join(':')}__latent`)) ?? [];
}

/** With the number of trials, if it has one. */
function responseColumns({ model }: FitResult): string[] {
  const { response, trials } = parseFormula(model.formula);
  return [...new Set([...response.columns, ...(trials?.columns ?? [])].concat(model.trials ?? []))];
}

function Ratings({
  id,
  result,
  factor,
  owner,
  context,
}: Props & { factor: string; owner: string; context: Row }): JSX.Element {
  const [history, setHistory] = useState<Row[]>([]);
  const responses = responseColumns(result);
  const add = (event: JSX.TargetedSubmitEvent<HTMLFormElement>): void => {
    setHistory([...history, { ...submitted(event), [owner]: context[owner] ?? '' }]);
    event.currentTarget.reset();
  };
  return (
    <>
      <section>
        <h2>Add a rating</h2>
        <p class="muted">The list changes at once. Nothing is stored.</p>
        <form class="row fields" onSubmit={add}>
          <LevelField id={id} factor={factor} label={factor} name={factor} />
          {responses.map((column) => (
            <label>
              {column}
              <input name={column} required autocomplete="off" />
            </label>
          ))}
          <button>Add</button>
        </form>
        {history.length > 0 && (
          <div class="row">
            {history.map((row) => (
              <button title="Take it back" onClick={() => setHistory(history.filter((other) => other !== row))}>
                {row[factor]}: {responses.map((column) => row[column]).join(', ')} ×
              </button>
            ))}
          </div>
        )}
      </section>
      <TopItems {...{ id, factor, owner, context, history }} hasNeighbours={latentFactors(result).includes(factor)} />
    </>
  );
}

function Recommender({ id, result }: Props): JSX.Element {
  const factors = [...new Set([...latentFactors(result), ...plainFactors(result)])];
  const [[owner = '', factor = ''], setRoles] = useState(factors);
  const [context, setContext] = useState<Row>();
  const assign = (first: string, second: string): void => {
    setRoles([...new Set([first, second, ...factors])]);
    setContext(undefined);
  };
  const others = result.inputs.filter(({ column }) => column !== owner && column !== factor);
  return (
    <>
      <section>
        <form key={`${owner} ${factor}`} onSubmit={(event) => setContext(submitted(event))}>
          <div class="row fields">
            <Choice
              label="Rank each"
              options={factors.filter((name) => name !== owner)}
              value={factor}
              onChange={(name) => assign(owner, name)}
            />
            <Choice label="For a" options={factors} value={owner} onChange={(name) => assign(name, factor)} />
            <LevelField id={id} factor={owner} label="Who" name={owner} />
            <button class="primary">Show</button>
          </div>
          {others.length > 0 && (
            <details>
              <summary>Other columns</summary>
              <p class="muted">
                Leave empty what each {factor} or {owner} brings with it.
              </p>
              <div class="row fields">
                {others.map(({ column }) => (
                  <label>
                    {column}
                    <input name={column} autocomplete="off" />
                  </label>
                ))}
              </div>
            </details>
          )}
        </form>
        {latentFactors(result).length === 0 && (
          <p class="muted">
            For an order of each one's own, add{' '}
            <code>
              latent({owner}, {factor})
            </code>{' '}
            to the formula.
          </p>
        )}
      </section>
      {context && <Ratings key={context[owner]} {...{ id, result, factor, owner, context }} />}
    </>
  );
}

export function RecommendPage({ id }: { id: string }): JSX.Element {
  const loading = useLoad((signal) => client().waitForFit(id, { signal }), [id]);
  return (
    <Loaded from={loading}>
      {({ result, ...fit }) => (
        <>
          <h1>Recommendations</h1>
          <p>
            <a href={`#/fits/${id}`}>
              <code>{formulaOfFit(fit)}</code>
            </a>
          </p>
          {result && !result.converged && (
            <Notice tone="bad">The fit did not converge, so do not rely on this list.</Notice>
          )}
          {result && plainFactors(result).length > 1 ? (
            <Recommender id={id} result={result} />
          ) : (
            <Notice tone="bad">This needs a fit that has a result, and two factors such as user and item.</Notice>
          )}
        </>
      )}
    </Loaded>
  );
}
