import type { FitResult } from '@crosshatch/client';
import type { Predictions } from '@crosshatch/contract';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { client, useAction } from '../api.js';
import { estimate, percent, range } from '../format.js';
import { Failure, Notice, Warnings } from '../parts/states.js';

function Answer({
  predictions: [prediction],
  categories,
  converged,
  filled,
  warnings,
}: Predictions): JSX.Element | null {
  if (!prediction) return null;
  const { mean, median, sd, lower, upper, predictiveLower, predictiveUpper, probabilities, newLevels } = prediction;
  const observationSpread = Number.isInteger(predictiveLower) ? 10 : (predictiveUpper - predictiveLower) / 3;
  const isSkewed = warnings.some(({ code }) => code === 'skewed_mean');
  const spread = isSkewed ? Math.min(median - lower, upper - median) : sd;
  const title = isSkewed ? `Median: ${estimate(median, spread)}` : `Expected: ${estimate(mean, sd)}`;
  return (
    <div role="status">
      <Notice tone={converged ? 'good' : 'bad'} title={title}>
        (90% interval {range(lower, upper, spread)}). A new observation would most likely be{' '}
        {range(predictiveLower, predictiveUpper, observationSpread)}.
        {!converged && ' The fit did not converge, so do not rely on this.'}
      </Notice>
      <Warnings warnings={warnings.filter(({ code }) => code !== 'skewed_mean')} />
      {filled.length > 0 && <p class="muted">Known from the data: {filled.join(', ')}.</p>}
      {probabilities && (
        <p>{probabilities.map((chance, index) => `${categories?.[index]}: ${percent(chance)}`).join(', ')}</p>
      )}
      {newLevels.length > 0 && <p class="muted">Treated as new, which widens the interval: {newLevels.join(', ')}.</p>}
    </div>
  );
}

export function PredictionForm({ id, result: { inputs } }: { id: string; result: FitResult }): JSX.Element {
  const [answer, setAnswer] = useState<Predictions>();
  const action = useAction();
  const submit = (event: JSX.TargetedSubmitEvent<HTMLFormElement>): void => {
    event.preventDefault();
    const form = new FormData(event.currentTarget);
    const cells = inputs.map(({ column }, index) => [column, form.get(`input${index}`) as string] as const);
    const row = Object.fromEntries(cells.filter(([, cell]) => cell.trim() !== ''));
    setAnswer(undefined);
    action.run(async () =>
      setAnswer(
        await client()
          .useFit(id)
          .predict({ rows: [row] }),
      ),
    );
  };
  return (
    <section>
      <h2>Predict</h2>
      <p class="muted">What a known group determines, such as a class's school, may be left empty.</p>
      <form class="row fields" onSubmit={submit}>
        {inputs.map(({ column, role, labels }, index) => (
          <label>
            {column}
            {labels ? (
              <select name={`input${index}`}>
                {inputs.some((input) => input.role === 'group') && <option value="">not given</option>}
                {labels.map((label) => (
                  <option value={label}>{label}</option>
                ))}
              </select>
            ) : (
              <input
                name={`input${index}`}
                size={12}
                placeholder={{ group: 'a new one', size: '1', covariate: 'a value' }[role]}
              />
            )}
          </label>
        ))}
        <button class="primary" disabled={action.isBusy}>
          Predict
        </button>
      </form>
      <Failure {...action} />
      {answer && <Answer {...answer} />}
    </section>
  );
}
