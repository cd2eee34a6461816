// A cross-validation: its progress, and then which fit predicts best.
import type { CrossValidation, CrossValidationResult, Fit } from '@crosshatch/client';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { client, useAction, useLoad } from '../api.js';
import { count, estimate, formulaOfFit } from '../format.js';
import { CsvButton } from '../parts/download.js';
import { Intervals } from '../parts/intervals.js';
import { Failure, Loaded, Notice } from '../parts/states.js';
import { Table } from '../parts/table.js';

/** `details` is null once the fit has been deleted. */
type Entry = CrossValidationResult['fits'][number] & { letter: string; details: Fit | null };

const FIELDS = ['fit', 'elpd', 'se', 'pLoo', 'mcse', 'unreliableRows', 'elpdDifference', 'seDifference'] as const;

function describe({ details }: Entry): string {
  return details ? `${formulaOfFit(details)} (${details.result?.model.family})` : 'a deleted fit';
}

function verdict([best, next]: readonly Entry[], { rows, warnings }: CrossValidationResult): string {
  if (!best || !next) return 'There is only one fit, so there is nothing to compare it with.';
  const gap = `${estimate(-next.elpdDifference, next.seDifference)} points, give or take ${estimate(2 * next.seDifference, next.seDifference)}`;
  const isClose = warnings.some(({ code, message }) => code === 'too_close_to_call' && message.includes(next.fit));
  if (isClose) return `It is too close to call: ${best.letter} leads ${next.letter} by ${gap}, so prefer the simpler.`;
  const gain = 100 * Math.expm1(-next.elpdDifference / rows);
  return `${best.letter} predicts best, by ${gap}: it makes a typical unseen row's actual value ${estimate(gain, gain)}% more likely than ${next.letter} does.`;
}

function Scores({ result, fits }: { result: CrossValidationResult; fits: readonly (Fit | null)[] }): JSX.Element {
  const entries = result.fits.map((score, place): Entry => ({
    ...score,
    letter: String.fromCharCode(65 + place),
    details: fits.find((fit) => fit?.id === score.fit) ?? null,
  }));
  const lettered = (message: string): string =>
    entries.reduce((text, { fit, letter }) => text.replaceAll(fit, letter), message);
  const rows = entries.map(({ letter, elpdDifference: centre, seDifference: error }) => ({
    name: letter,
    centre,
    lower: centre - 2 * error,
    upper: centre + 2 * error,
  }));
  return (
    <figure>
      <ol type="A">
        {entries.map((entry) => (
          <li>
            <a href={`#/fits/${entry.fit}`}>{describe(entry)}</a>
          </li>
        ))}
      </ol>
      <Intervals label="Scores beside the best" axis="points behind the best, ± 2 errors" rows={rows} zero />
      <figcaption>{verdict(entries, result)}</figcaption>
      {result.warnings.map(({ code, message }) => (
        <Notice tone={code === 'not_converged' ? 'bad' : 'warn'}>{lettered(message)}</Notice>
      ))}
      <Table
        label="Scores"
        items={entries}
        columns={[
          ['Fit', ({ letter }) => letter],
          ['Score', ({ elpd }) => estimate(elpd, 1)],
          ['Behind', ({ elpdDifference }) => estimate(Math.abs(elpdDifference), 1)],
          ['Error', ({ seDifference }) => estimate(seDifference, 1)],
          ['Unreliable rows', ({ unreliableRows }) => count(unreliableRows)],
        ]}
      />
      <div class="row">
        <CsvButton
          name="comparison"
          title="Scores"
          rows={[
            ['model', ...FIELDS],
            ...entries.map((entry) => [describe(entry), ...FIELDS.map((field) => entry[field])]),
          ]}
        />
      </div>
    </figure>
  );
}

function Unfinished({ job: { id, progress, finishedAt, error } }: { job: CrossValidation }): JSX.Element {
  const action = useAction();
  if (finishedAt !== null)
    return <Notice tone={error ? 'bad' : 'warn'}>{error?.detail ?? 'The comparison was canceled.'}</Notice>;
  return (
    <>
      <progress aria-label="Progress" value={progress.fraction} />
      <button disabled={action.isBusy} onClick={() => action.run(() => client().cancelCrossValidation(id))}>
        Cancel
      </button>
      <Failure {...action} />
    </>
  );
}

export function ComparisonPage({ id }: { id: string }): JSX.Element {
  const [latest, setLatest] = useState<CrossValidation>();
  const loading = useLoad(
    async (signal) => {
      const { fits, result } = await client().waitForCrossValidation(id, { signal, onProgress: setLatest });
      const details = fits.map((fit) =>
        client()
          .getFit(fit, { signal })
          .catch(() => null),
      );
      return { result, fits: await Promise.all(details) };
    },
    [id],
  );
  return (
    <>
      <h1>Which fit predicts best?</h1>
      <section>
        {latest && !latest.result && !loading.error ? (
          <Unfinished job={latest} />
        ) : (
          <Loaded from={loading}>{({ result, fits }) => result && <Scores result={result} fits={fits} />}</Loaded>
        )}
      </section>
    </>
  );
}
