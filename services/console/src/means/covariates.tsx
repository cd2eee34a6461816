// A plot of each covariate's effect.
import type { FitResult } from '@crosshatch/client';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { client, useLoad } from '../api.js';
import { Loaded, Warnings } from '../parts/states.js';
import { Curve, Dots, MeansDownloads } from './plots.js';
import { sentenceOf, unitsOf, type Units } from './wording.js';

/** Each plot is a question that reads every row. */
const PLOTS_AT_A_TIME = 6;
const MAX_PAIRED_LABELS = 30;

function Effect({ id, units, input }: { id: string; units: Units; input: FitResult['inputs'][number] }): JSX.Element {
  const { column, labels } = input;
  const contrast = (labels?.length ?? 0) > MAX_PAIRED_LABELS ? 'baseline' : 'pairwise';
  const loading = useLoad(
    (signal) =>
      client()
        .useFit(id)
        .means({ set: { [column]: [] }, contrast, ...units.request }, { signal }),
    [],
  );
  return (
    <figure>
      <h3>{column}</h3>
      <Loaded from={loading}>
        {(means) => (
          <>
            {labels ? (
              <Dots units={units} label={`The effect of ${column}`} items={means.items} />
            ) : (
              <Curve units={units} column={column} items={means.items} />
            )}
            <figcaption>{sentenceOf(units, means, column)}</figcaption>
            <Warnings warnings={means.warnings} />
            <MeansDownloads name={column} means={means} />
          </>
        )}
      </Loaded>
    </figure>
  );
}

export function CovariateEffects({ id, result }: { id: string; result: FitResult }): JSX.Element | null {
  const [shown, setShown] = useState(PLOTS_AT_A_TIME);
  const covariates = result.inputs.filter(({ role }) => role === 'covariate');
  if (covariates.length === 0) return null;
  return (
    <section>
      <h2>The effect of each covariate</h2>
      <p class="muted">
        What the model expects if every row had this value and were otherwise as it is, with 90% intervals.
      </p>
      <div class="grid figures">
        {covariates.slice(0, shown).map((input) => (
          <Effect key={input.column} id={id} units={unitsOf(result)} input={input} />
        ))}
      </div>
      {shown < covariates.length && <button onClick={() => setShown(shown + PLOTS_AT_A_TIME)}>Show more</button>}
    </section>
  );
}
