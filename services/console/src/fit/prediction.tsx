import type { FitResult } from '@crosshatch/client';
import type { Predictions } from '@crosshatch/contract';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { client, useAction } from '../api.js';
import { estimate, percent, range } from '../format.js';
import { Failure, Notice } from '../parts/states.js';

function Answer({ predictions: [prediction], categories, converged }: Predictions): JSX.Element | null {
  if (!prediction) return null;
  const { mean, sd, lower, upper, predictiveLower, predictiveUpper, probabilities, newLevels } = prediction;
  const observationSpread = Number.isInteger(predictiveLower) ? 10 : (predictiveUpper - predictiveLower) / 3;
  return (
    <div role="status">
      <Notice tone={converged ? 'good' : 'bad'} title={`Expected: ${estimate(mean, sd)}`}>
        (90% interval {range(lower, upper, sd)}). A new observation would most likely be{' '}
        {range(predictiveLower, predictiveUpper, observationSpread)}.
        {!converged && ' The fit did not converge, so do not rely on this.'}
      </Notice>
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
    const row = Object.fromEntries(inputs.map(({ column }, index) => [column, form.get(`input${index}`) as string]));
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
      <form class="row fields" onSubmit={submit}>
        {inputs.map(({ column, role, labels }, index) => (
          <label>
            {column}
            {labels ? (
              <select name={`input${index}`}>
                {labels.map((label) => (
                  <option value={label}>{label}</option>
                ))}
              </select>
            ) : (
              <input
                name={`input${index}`}
                size={12}
                required={role === 'covariate'}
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
